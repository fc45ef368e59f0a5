"""Finding the specification that a test is held to, and its verdict under it."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from apps.domain.engine import Calculation
from apps.domain.specification import judge
from apps.projects.models import Specification

if TYPE_CHECKING:
    from .models import LabTest

# The material of each Proctor, by its id, which spares a query for each field test.
Materials = Mapping[str, str] | None


def material_of(test: "LabTest", calculation: Calculation, materials: Materials = None) -> str:
    """Return its sample's material. A field test without one is of the material of the Proctor that it cites."""
    if test.sample.material or not (test.declaration.in_place and (proctor := calculation.used.get("proctor"))):
        return test.sample.material
    if materials is not None:
        return materials.get(proctor, "")
    return test.project.tests.filter(pk=proctor).values_list("sample__material", flat=True).first() or ""


def specification_for(material: str, specifications: Iterable[Specification]) -> Specification | None:
    """The default is only for what names no material: natural ground must not fail as sub-base."""
    live = (each for each in specifications if not each.withdrawn)
    if material:
        return next((each for each in live if each.material.casefold() == material.casefold()), None)
    return next((each for each in live if each.default), None)


def specification_of(test: "LabTest", calculation: Calculation, materials: Materials = None) -> Specification | None:
    """To judge many tests, give them one project with its `specifications` prefetched."""
    if not (live := [each for each in test.project.specifications.all() if not each.withdrawn]):
        return None
    chosen = next((each for each in live if each.pk == test.specification_id), None)
    return chosen or specification_for(material_of(test, calculation, materials), live)


def judgement_of(test: "LabTest", calculation: Calculation, materials: Materials = None) -> dict[str, Any]:
    """Return what `domain.specification.judge` says and whose rules they are; {} when no rule touches the test."""
    if test.status == "scheduled":
        return {}
    specification = specification_of(test, calculation, materials)
    if not specification or not (judgement := judge(specification.rules, test.kind, calculation)):
        return {}
    return judgement | {"specification": {"id": str(specification.pk), "name": str(specification)}}
