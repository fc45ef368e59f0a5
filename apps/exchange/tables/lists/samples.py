"""A list of samples."""

from typing import Any

from apps.core.errors import InvalidError
from apps.domain.measures.position import show_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.words import day_text
from apps.exchange.sheets.grid import folded
from apps.exchange.sheets.report import quoted, some
from apps.projects.models import Project
from apps.samples.findings import doubts_of_delivery
from apps.samples.models import Sample
from apps.samples.receiving import MOST_SAMPLES, lock_deliveries, receive_samples

from .run import Run

Key = tuple[str, str, float | None]


def key_of(reference: str, location: object, depth_top_m: float | None) -> Key:
    """Return what tells a sample from the others of its project."""
    return folded(reference), folded(str(location or "")), None if depth_top_m is None else round(depth_top_m, 3)


def held_samples(project: Project) -> list[Sample]:
    """Return the project's samples, once any other delivery to it is in."""
    lock_deliveries(project)
    return list(project.samples.select_related("location").defer("summary", "approved_summary", "external"))


def receive(run: Run, project: Project, rows: list[tuple[str, dict[str, Any]]]) -> list[Sample]:
    try:
        typed = [row for _, row in rows]
        samples = receive_samples(project=project, rows=typed, actor=run.job.created_by) if rows else []
    except InvalidError as refusal:
        for path, _, message in refusal.faults:
            _, index, name = (path or "").split(".")
            label = str(Sample._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
            run.refuse(f"{rows[int(index)][0]}, {label}", message)
        return []
    for doubt in doubts_of_delivery(samples):
        run.report.say("warning", "unusual", doubt)
    return samples


def import_samples(run: Run) -> None:
    project = run.job.project
    assert project
    stored = {key_of(each.reference, each.location, each.depth_top_m): each for each in held_samples(project)}
    new: list[tuple[str, dict[str, Any]]] = []
    seen: dict[Key, tuple[str, dict[str, Any]]] = {}
    for place, row in run.counted(run.records("reference", shared="location"), MOST_SAMPLES):
        key = key_of(row.get("reference", ""), row.get("location"), row.get("depth_top_m"))
        if not key[0]:
            run.refuse(place, "Give the sample a reference.")
        elif (first := seen.setdefault(key, (place, row)))[0] != place:
            message = f"{quoted(row['reference'])} has the same reference, location and depth as {first[0]}."
            if row == first[1]:  # a list of specimens names each sample several times
                run.report.say("warning", "repeated", f"{message} Its rows were taken as one sample.")
            else:
                run.refuse(place, message)
        elif sample := stored.get(key):
            run.tell(place, row["reference"], "unchanged", f"In the project as {sample}")
            others = row.keys() - {"reference", "location", "depth_top_m"}
            if differing := [
                each.label.lower()
                for each in run.table.fields
                if each.name in others and getattr(sample, each.name) != row[each.name]
            ]:
                message = f"{place}: {sample} is in the project with another {some(differing)}, and stays as it is."
                run.report.say("warning", "differs", message)
        else:
            new.append((place, row))
            run.tell(place, row["reference"], "added", _described(row, project.units))
    receive(run, project, new)


def _described(row: dict[str, Any], units: str) -> str:
    depths = [show_length(row[name], name, units) for name in ("depth_top_m", "depth_base_m") if name in row]
    parts = (
        row.get("location"),
        f"{' to '.join(depths)} {shown_unit('depth_m', units).symbol}" if depths else "",
        row.get("type"),
        *(f"{name[:-3]} {day_text(row[name])}" for name in ("sampled_on", "received_on") if name in row),
        row.get("description"),
    )
    return " · ".join(filter(None, parts))
