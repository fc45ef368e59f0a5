"""Receiving many samples at once: all of them, or none."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any
from uuid import UUID, uuid5

from django.core.exceptions import ValidationError
from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, TooLargeError
from apps.core.numbering import take_numbers
from apps.core.text import is_storable
from apps.domain.across_tests.summary import summarise
from apps.domain.calculation.fields import is_blank
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.typed_dates import day_comes_first, is_ambiguous, is_day_first, read_date
from apps.domain.measures.words import day_text
from apps.projects.models import Location, Project

from .entries import read_depth
from .models import Sample

MOST_SAMPLES = 20_000
DEPTHS = ("depth_top_m", "depth_base_m")
DATES = ("sampled_on", "received_on")
COLUMNS = ("reference", "location", *DEPTHS, "type", "material", *DATES, "description", "remarks")
_NOT_TYPED = [field.name for field in Sample._meta.fields if field.name not in COLUMNS or field.is_relation]


def lock_deliveries(project: Project) -> None:
    """Deliveries to one project take turns, so that each sees the other's locations and keys."""
    Project.objects.select_for_update(no_key=True).values("pk").get(pk=project.pk)


@transaction.atomic
def receive_samples(
    *, project: Project, rows: Sequence[Mapping[str, Any]], actor: User, key: UUID | None = None
) -> list[Sample]:
    """Add a sample for each row that is not blank, with consecutive lab numbers, and return them in order.

    A row holds any of `COLUMNS`. A location is given by name, and made if the project has none of that name in any
    case. A depth is a number of metres, or text in the project's unit or with its own. A date is a date, or text.
    Every fault is raised at once, each at "rows.INDEX.COLUMN". The same rows with the same `key` add nothing again.
    """
    require_role(actor, STAFF, "receive samples")
    if len(rows) > MOST_SAMPLES:
        raise TooLargeError(f"At most {MOST_SAMPLES:,} samples can be received at once.")
    lock_deliveries(project)
    samples = _read_rows(project, rows)
    if key:
        for index, sample in enumerate(samples):
            sample.pk = uuid5(key, f"{project.pk}/{index}")
        if Sample.objects.filter(pk=samples[0].pk).exists():
            return _received_before(samples)
    new = {id(place): place for sample in samples if (place := sample.location) and place._state.adding}
    Location.objects.bulk_create(new.values())
    untested = summarise({})
    for sample, number in zip(samples, take_numbers("S", len(samples)), strict=True):
        sample.lab_number, sample.summary, sample.approved_summary = number, untested, untested
    return Sample.objects.bulk_create(samples, batch_size=500)


def day_order(project: Project, rows: Sequence[Mapping[str, Any]]) -> bool | None:
    """Whether 3/4/2026 is in April: as the list's other dates show, or else as the project's standard has it."""
    return day_comes_first((str(row.get(name)) for row in rows for name in DATES), is_day_first(project.standard))


def dates_as_read(project: Project, rows: Sequence[Mapping[str, Any]]) -> str:
    """Say how a received list's dates were read, if one of them could be read in two ways. Else return ""."""
    doubtful = (text for row in rows for name in DATES if is_ambiguous(text := str(row.get(name)).strip()))
    if not (text := next(doubtful, "")):
        return ""
    day_first = day_order(project, rows)
    day = day_text(read_date(text, day_first=day_first))
    return f"Dates were read with the {'day' if day_first else 'month'} first: {text} is {day}."


def _read_rows(project: Project, rows: Sequence[Mapping[str, Any]]) -> list[Sample]:
    stored = list(project.locations.order_by("-created_at"))
    places = {each.name.casefold(): each for each in stored} | {each.name: each for each in stored}
    day_first = day_order(project, rows)
    samples, faults = [], list[tuple[str | None, str, str]]()
    for index, row in enumerate(rows):
        if is_blank(dict(row)):
            continue
        sample, problems = Sample(project=project), {}
        for name, typed in row.items():
            try:
                if not is_blank(typed):
                    setattr(sample, name, _read_cell(project, name, typed, places, day_first))
            except ValueError as problem:
                problems[name] = str(problem)
        if not sample.reference:
            problems.setdefault("reference", "Give the sample a reference.")
        try:
            sample.full_clean(exclude=_NOT_TYPED, validate_unique=False, validate_constraints=False)
        except ValidationError as invalid:
            problems = {name: " ".join(messages) for name, messages in invalid.message_dict.items()} | problems
        faults += [(f"rows.{index}.{name}", "invalid", message) for name, message in problems.items()]
        samples.append(sample)
    if faults:
        raise InvalidError(faults)
    if not samples:
        raise InvalidError.at("rows", "There is no sample to receive.", "required")
    return samples


def _read_cell(project: Project, name: str, typed: Any, places: dict[str, Location], day_first: bool | None) -> Any:
    if name not in COLUMNS:
        raise ValueError("A sample has no such field.")
    text = str(typed).strip()
    if not is_storable(text):
        raise ValueError("This holds a character that is not text.")
    if name in DEPTHS:
        return read_depth(text, project.units) if isinstance(typed, str) else parse_quantity(typed, name)
    if name in DATES:
        day = typed.date() if isinstance(typed, datetime) else typed
        return day if isinstance(day, date) else read_date(text, day_first=day_first)
    if name == "location":
        if len(text) > (longest := Location._meta.get_field("name").max_length or 0):
            raise ValueError(f"A location's name has at most {longest} characters.")
        return places.get(text) or places.setdefault(text.casefold(), Location(project=project, name=text))
    return text


def _received_before(samples: list[Sample]) -> list[Sample]:
    def typed(sample: Sample) -> list[str]:
        return [str(getattr(sample, name)) for name in COLUMNS]

    found = Sample.objects.select_related("location").in_bulk([sample.pk for sample in samples])
    stored = [found[sample.pk] for sample in samples if sample.pk in found]
    if list(map(typed, stored)) != list(map(typed, samples)):
        raise ConflictError(
            f"This list was already received, as {stored[0]} to {stored[-1]}, and has changed since. "
            "Clear the rows that are in, and receive the rest."
        )
    return stored
