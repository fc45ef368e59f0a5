"""All that the field sheet must know before it loses the signal."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce, JSONObject
from django.utils import timezone

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.equipment import equipment_types
from apps.domain.measures.units import shown_unit
from apps.domain.presentation.entries import show_entries
from apps.domain.presentation.layout import layout
from apps.domain.presentation.setup import setup_of
from apps.domain.registry import IN_PLACE, REFERENCE
from apps.equipment.selectors import choices_on
from apps.labtests.models import LabTest, Status
from apps.labtests.starting import worked_on
from apps.labtests.worksheet.changes import READINGS
from apps.labtests.worksheet.header import SOURCE_FACTS, choice_cell, plain_cell, source_choice
from apps.labtests.worksheet.position import POSITION, position_layout
from apps.projects.models import Location, Project, Specification

MOST_PROJECTS = 100
MOST_CHOICES = 100  # of a project's Proctor tests, and of its locations
_CURVE = f"uses.{REFERENCE.name}"
_DEPTH = {"name": "depth_top_m", "type": "text", "label": "Depth", "help": "Below the surface.", "longest": 40}


def cell_label(name: str) -> str:
    return {_CURVE: "Proctor", "tested_on": "Tested on"}.get(name) or POSITION.get(name, (name,))[0]


def _of_project(records: QuerySet[Any], *facts: str) -> ArraySubquery:
    rows = records.filter(project=OuterRef("pk")).values(row=JSONObject(**{fact: fact for fact in facts}))
    return ArraySubquery(rows[:MOST_CHOICES])


def _projects() -> list[Any]:
    """Return the projects most lately worked on, each with its choices and last readings, in two queries."""
    newest = LabTest.objects.filter(project=OuterRef("pk")).order_by("-created_at").values("created_at")[:1]
    lately = Project.objects.order_by(Coalesce(Subquery(newest), "created_at").desc()).values_list("pk", flat=True)
    proctors = LabTest.objects.filter(kind=REFERENCE.name).exclude(status=Status.VOID).order_by("-created_at")
    projects = Project.objects.filter(pk__in=list(lately[:MOST_PROJECTS])).annotate(
        proctors=_of_project(proctors, *SOURCE_FACTS),
        places=_of_project(Location.objects.order_by("-created_at"), "pk", "name"),
        materials=_of_project(Specification.objects.filter(withdrawn=False).order_by("material"), "material"),
        **{kind: Subquery(worked_on(kind).filter(project=OuterRef("pk")).values("readings")[:1]) for kind in IN_PLACE},
    )
    return list(projects.defer("external").order_by("code"))


def _header(project: Any) -> list[dict[str, Any]]:
    places = sorted(([place["pk"], place["name"]] for place in project.places), key=lambda place: place[1])
    materials = [[each["material"]] * 2 for each in project.materials]
    return [
        {"name": "reference", "type": "text", "label": "Site reference", "longest": 100},
        plain_cell("tested_on"),
        *position_layout(project.units),
        _DEPTH | {"unit": shown_unit("depth_top_m", project.units).symbol},
        *([choice_cell("location", "Location", "None", places)] if places else []),
        *([choice_cell("material", "Material", "As the Proctor's", materials)] if materials else []),
        choice_cell(
            _CURVE,
            "Proctor",
            "None yet",
            [source_choice(*map(row.get, SOURCE_FACTS)) for row in project.proctors],
        ),
        plain_cell("remarks"),
    ]


def _readings(kind: Kind, units: str) -> list[dict[str, Any]]:
    """Leave out the cells that only the server can fill."""
    return [cell for cell in layout(kind.readings, units) if cell["name"] in kind.readings.model_fields]


def field_sheet() -> dict[str, Any]:
    projects = _projects()
    systems = {project.units for project in projects}
    types = {each for kind in IN_PLACE.values() for each in equipment_types(kind.readings)}
    return {
        "projects": {
            str(project.pk): {
                "label": str(project),
                "units": project.units,
                "header": _header(project),
                "setups": {
                    name: show_entries(kind.readings, setup_of(kind.readings, typed), project.units, READINGS)
                    for name, kind in IN_PLACE.items()
                    if (typed := getattr(project, name))
                },
            }
            for project in projects
        },
        "kinds": {
            name: {"label": kind.label, "layouts": {units: _readings(kind, units) for units in systems}}
            for name, kind in IN_PLACE.items()
        },
        "equipment": choices_on(timezone.localdate(), types),
    }
