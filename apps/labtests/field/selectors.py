"""All that the field sheet must know before it loses the signal."""

from datetime import date, timedelta
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce, JSONObject
from django.utils import timezone

from apps.accounts.selectors import offered_menu
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.equipment import equipment_types
from apps.domain.measures.shown_units import shown_unit
from apps.domain.presentation.dialect import reworded
from apps.domain.presentation.entries import show_entries
from apps.domain.presentation.layout import layout
from apps.domain.presentation.setup import setup_of
from apps.domain.registry import KINDS, REFERENCE
from apps.domain.specifications.rules import Rules
from apps.equipment.models import Calibration
from apps.equipment.selectors import choices_on
from apps.labtests.models import LabTest, Status
from apps.labtests.starting import standard_for, worked_on
from apps.labtests.worksheet.changes import READINGS
from apps.labtests.worksheet.header import choice_cell, plain_cell
from apps.labtests.worksheet.position import POSITION, position_layout
from apps.projects.models import Location, Project, Specification

from .curves import CURVE_COLUMNS, Curve, curve_of
from .formula_facts import figures_of, limits_of, numbers_of, spellings_of

MOST_PROJECTS = 100
MOST_CHOICES = 100  # of a project's Proctor tests, and of its locations
CALIBRATIONS_REACH = timedelta(days=30)  # how far back a test may be dated and still get a provisional result
CURVE = f"uses.{REFERENCE.name}"
_DEPTH = {"name": "depth_top_m", "type": "text", "label": "Depth", "help": "Below the surface.", "longest": 40}
IN_PLACE = {name: kind for name, kind in KINDS.items() if kind.in_place}


def cell_label(name: str) -> str:
    return {CURVE: "Curve", "tested_on": "Tested on"}.get(name) or POSITION.get(name, (name,))[0]


def _of_project(records: QuerySet[Any], **columns: Any) -> QuerySet[Any, Any]:
    return records.filter(project=OuterRef("pk")).values(row=JSONObject(**columns))


def _projects() -> list[Any]:
    """Return the projects most lately worked on, each with its choices and last readings, in two queries."""
    newest = LabTest.objects.filter(project=OuterRef("pk")).order_by("-created_at").values("created_at")[:1]
    lately = Project.objects.order_by(Coalesce(Subquery(newest), "created_at").desc()).values_list("pk", flat=True)
    proctors = (
        LabTest.objects.filter(kind=REFERENCE.name, control="").exclude(status=Status.VOID).order_by("-created_at")
    )
    places = Location.objects.order_by("-created_at")
    live = Specification.objects.filter(withdrawn=False).order_by("material")
    projects = Project.objects.filter(pk__in=list(lately[:MOST_PROJECTS])).annotate(
        proctors=ArraySubquery(_of_project(proctors, **CURVE_COLUMNS)[:MOST_CHOICES]),
        places=ArraySubquery(_of_project(places, id="pk", name="name")[:MOST_CHOICES]),
        live=ArraySubquery(_of_project(live, id="pk", material="material", default="default", rules="rules")),
        **{kind: Subquery(worked_on(kind).filter(project=OuterRef("pk")).values("readings")[:1]) for kind in IN_PLACE},
    )
    return list(projects.defer("external").order_by("code"))


def _header(project: Any, curves: dict[str, Curve]) -> list[dict[str, Any]]:
    places = sorted(([place["id"], place["name"]] for place in project.places), key=lambda place: place[1])
    materials = [[each["material"]] * 2 for each in project.live]
    material = choice_cell("material", "Material", "As the curve's", materials)
    return [
        choice_cell(CURVE, cell_label(CURVE), "None yet", [[pk, curve["label"]] for pk, curve in curves.items()]),
        {"name": "reference", "type": "text", "label": "Site number", "longest": 100},
        *([material | {"if_blank": {"*": material["blank"]}}] if materials else []),
        *position_layout(project.units),
        plain_cell("tested_on"),
        _DEPTH | {"unit": shown_unit("depth_top_m", project.units).symbol},
        *([choice_cell("location", "Location", "None", places)] if places else []),
        plain_cell("remarks"),
    ]


def _specification(specification: Specification) -> dict[str, Any]:
    rules = Rules.model_validate(specification.rules)
    return {
        "material": specification.material,
        "default": specification.default,
        "effort": rules.effort,
        "weighs_uncertainty": rules.decision_rule != "simple",
        "limits": limits_of(rules, list(IN_PLACE.values())),
    }


def _project(project: Any) -> dict[str, Any]:
    specifications = [Specification(**row) for row in project.live]
    curves = {row["id"]: curve_of(row, project.units, specifications) for row in project.proctors}
    return {
        "label": str(project),
        "units": project.units,
        "standards": {name: standard_for(project, name) for name in IN_PLACE},
        "header": reworded(_header(project, curves), project.standard),
        "curves": curves,
        "specifications": {str(each.pk): reworded(_specification(each), project.standard) for each in specifications},
        "setups": {
            name: show_entries(kind.readings, setup_of(kind.readings, typed), project.units, READINGS)
            for name, kind in IN_PLACE.items()
            if (typed := getattr(project, name))
        },
    }


def _readings(kind: Kind, units: str) -> list[dict[str, Any]]:
    """Leave out the cells that are never typed."""
    return [cell for cell in layout(kind.readings, units) if cell["type"] != "derived"]


def _style(kind: Kind, standard: str, units: str) -> dict[str, Any]:
    return reworded({"layout": _readings(kind, units), "figures": figures_of(kind, standard, units)}, standard)


def _kind(kind: Kind, projects: list[Project]) -> dict[str, Any]:
    styles = {(standard_for(project, kind.name), project.units) for project in projects}
    return {
        "label": kind.label,
        "numbers": numbers_of(kind),
        "styles": {f"{standard} {units}": _style(kind, standard, units) for standard, units in styles},
    }


def _calibrations(since: date, types: set[str]) -> dict[str, list[dict[str, Any]]]:
    """Return by each item's key the calibrations that stand on some day from `since` on, the latest first."""
    valid = Calibration.objects.filter(voided_at=None, item__type__in=types)
    later = valid.filter(item=OuterRef("item"), calibrated_on__gt=OuterRef("calibrated_on"), calibrated_on__lte=since)
    standing = valid.filter(~Exists(later)).order_by("-calibrated_on", "created_at")
    found: dict[str, list[dict[str, Any]]] = {}
    for key, day, values in standing.values_list("item__key", "calibrated_on", "values"):
        found.setdefault(key, []).append({"on": day, "values": values})
    return found


def field_sheet() -> dict[str, Any]:
    fetched, today, projects = timezone.now(), timezone.localdate(), _projects()
    types = {each for kind in IN_PLACE.values() for each in equipment_types(kind.readings)}
    return {
        "fetchedAt": fetched,
        "projects": {str(project.pk): _project(project) for project in projects},
        "kinds": {name: _kind(kind, projects) for name, kind in IN_PLACE.items()},
        "offered": [kind.name for kind in offered_menu().kinds if kind.in_place],
        "spellings": spellings_of(list(IN_PLACE.values())),
        "equipment": choices_on(today, types),
        "calibrations": _calibrations(today - CALIBRATIONS_REACH, types),
        "calibrationsSince": today - CALIBRATIONS_REACH,
    }
