"""Matching a file's locations and samples to a project's, and adding or revising them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any

from django.db import models

from apps.core.bulk import Writer, given_rows
from apps.projects.models import Location, Project
from apps.samples.findings import date_findings
from apps.samples.models import DEEPEST_M, Sample

from ..findings import Findings, quoted
from .contents import Contents, Received, SampleKey
from .groups import SAMPLE_KEYS
from .records import LOCATION_FIELDS, SAMPLE_FIELDS, location_key, sample_keys

_KEEP_KEYS = f"""
    UPDATE samples_sample SET external = given.external, version = samples_sample.version + 1
    FROM {given_rows(Sample)} AS given WHERE samples_sample.id = given.id
"""


def keyed_samples(project: Project, locations: Iterable[Location]) -> Iterator[tuple[SampleKey, Sample]]:
    by_id = {each.pk: each for each in locations}
    keys_only = ("location", "lab_number", "reference", "type", "depth_top_m", "external")
    for sample in Sample.live.filter(project=project.pk).only(*keys_only).iterator():
        yield SampleKey.of(sample_keys(sample, by_id.get(sample.location_id))), sample  # type: ignore[arg-type]


class Places:
    def __init__(
        self,
        project: Project,
        contents: Contents,
        findings: Findings,
        tell_change: Callable[..., None],
        *,
        dry_run: bool,
    ) -> None:
        self.project, self.contents, self.findings = project, contents, findings
        self.tell_change, self.dry_run = tell_change, dry_run
        stored = list(Location.objects.filter(project=project.pk))
        self.locations = {each.name: each for each in stored} | {location_key(each): each for each in stored}
        self._known: dict[SampleKey, Any] = {}
        self._alike: defaultdict[tuple[Any, ...], list[tuple[SampleKey, Any, bool]]] = defaultdict(list)
        self._unclaimed: defaultdict[tuple[Any, ...], list[SampleKey]] = defaultdict(list)  # by place and reference
        self._rekeyed: list[Sample] = []  # of which only the record of the file's row has changed
        for key, sample in keyed_samples(project, stored):
            self._known[key] = sample.pk
            if key not in contents.samples:
                self._alike[key[:4]].append((key, sample.pk, "ags" not in sample.external))
                self._unclaimed[key[:3]].append(key)

    def merge_locations(self) -> int:
        new = []
        for name, received in self.contents.locations.items():
            if name not in self.locations:
                self.locations[name] = Location(project=self.project, name=name)
                new.append(self.locations[name])
            self._fill(self.locations[name], received, LOCATION_FIELDS, ["LOCA_ID"])
        if not self.dry_run:
            Location.objects.bulk_create(new, batch_size=1000)
        return len(new)

    def merge_samples(self, batch: list[Received]) -> list[Sample]:
        """Return the sample of each. New ones are saved later, with their tests."""
        ids = [self._match(received) for received in batch]
        stored = Sample.objects.defer("summary", "approved_summary").in_bulk([pk for pk in ids if pk])
        samples = [stored[pk] if pk else self._new_sample(each) for pk, each in zip(ids, batch, strict=True)]
        for sample, received in zip(samples, batch, strict=True):
            self._check_base(sample, received)
            self._fill(sample, received, SAMPLE_FIELDS, list(SAMPLE_KEYS))
            for finding in date_findings(sample) if "SAMP_DTIM" in received.row else ():
                self.findings.warn(finding["code"], finding["message"], received.line)
        if self._rekeyed:
            with Writer() as writer:
                writer.add(_KEEP_KEYS, [{"id": each.pk, "external": each.external} for each in self._rekeyed])
            self._rekeyed = []
        return samples

    def _match(self, received: Received) -> Any:
        key = SampleKey.of(received.row)
        if key in self._known:
            return self._known[key]
        # A sample that was typed in has no SAMP_ID of the client's, and files of one job differ in giving it.
        alike = self._alike[key[:4]]
        if len(alike) == 1 and (alike[0][2] or not (key.id and alike[0][0].id)):
            message = "Matched to a sample of the project by location, depth, reference and type."
            self.findings.inform("sample_matched", message, received.line)
            self._unclaimed[key[:3]].remove(alike[0][0])
            return alike.pop()[1]
        if other := key.under_another_type(self._unclaimed[key[:3]], self.contents.sample_types):
            self.findings.warn("sample_matched", key.type_message(other), received.line)
            self._unclaimed[key[:3]].remove(other)
            self._alike[other[:4]] = [each for each in self._alike[other[:4]] if each[0] != other]
            return self._known[other]
        return None

    def _new_sample(self, received: Received) -> Sample:
        key = SampleKey.of(received.row)
        depth = key.depth if isinstance(key.depth, float) and 0 <= key.depth <= DEEPEST_M else None
        if depth is None and isinstance(key.depth, float):
            self.findings.warn("impossible", "SAMP_TOP cannot be a depth, so the sample has none.", received.line)
        named = key.reference or key.id or f"{key.type} {received.row['SAMP_TOP']}".strip() or "Unnamed"
        location = self.locations.get(key.location)
        return Sample(
            project=self.project, location=location, reference=named[:100], type=key.type[:40], depth_top_m=depth
        )

    def _check_base(self, sample: Sample, received: Received) -> None:
        base = received.row.get("SAMP_BASE")
        if base and not (sample.depth_top_m or 0) <= float(base) <= DEEPEST_M:
            del received.row["SAMP_BASE"]
            self.findings.warn("impossible", "SAMP_BASE is above the top, or too deep. It was left out.", received.line)

    def _fill(self, record: Location | Sample, received: Received, fields: dict[str, str], keys: list[str]) -> None:
        """Take what the file says that the last one did not. A blank erases nothing, and an edit made here stands."""
        known, changes = record.external.get("ags", {}), []
        for heading, name in fields.items():
            if heading not in received.row or received.row[heading] == known.get(heading):
                continue
            now, new = getattr(record, name), _value(record, name, received.row[heading])
            if now == new:
                continue
            if now in (None, "") or (heading in known and now == _value(record, name, known[heading])):
                changes.append({"field": heading, "before": str("" if now is None else now), "after": str(new)})
                setattr(record, name, new)
            else:
                message = f"{record}: {heading} is {quoted(str(new))} in the file. What was entered here stands."
                self.findings.warn("edited_here", message, received.line)
        first_keys = {key: known[key] for key in keys if known.get(key)}
        if not (isinstance(record, Sample) and record.lab_number and record.lab_number == received.row["SAMP_ID"]):
            record.external = record.external | {"ags": known | received.row | first_keys}  # else the keys are ours
        if record._state.adding or (not changes and record.external.get("ags", {}) == known):
            return
        if changes:
            self.tell_change(f"{type(record).__name__} {record}", received.line, changes)
        if self.dry_run:
            return
        if isinstance(record, Sample) and not changes:
            self._rekeyed.append(record)
            return
        record.version = models.F("version") + 1  # or an edit begun earlier would write the old values back
        changed = (fields[each["field"]] for each in changes)
        record.save(update_fields=["external", "version", "updated_at", *changed])


def _value(record: models.Model, name: str, text: str) -> Any:
    field = record._meta.get_field(name)
    if isinstance(field, models.DateField):
        return date.fromisoformat(text)
    return float(text) if isinstance(field, models.FloatField) else text
