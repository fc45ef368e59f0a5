"""Finding the specification that a test is held to, and its verdict under it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from apps.core.prepared import Given, Prepared
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Finding, Source, finding_of
from apps.domain.compaction.peaks import effort_of
from apps.domain.registry import REFERENCE
from apps.domain.specifications.decisions import Spread, Spreads
from apps.domain.specifications.verdicts import judge
from apps.projects.materials import specification_for, why_unspecified
from apps.projects.models import Specification
from apps.samples.models import Sample

from .models import NO_SPECIFICATION, LabTest, Status
from .uncertainties import Uncertainties, uncertainties_of

# The material of each Proctor, by its id, which spares a query for each field test.
Materials = Mapping[str, str] | None


def material_of(test: LabTest, calculation: Calculation, materials: Materials = None) -> str:
    """Return its sample's material. A field test without one is of the material of the Proctor that it cites."""
    proctor = calculation.used.get(REFERENCE.name) if test.declaration.in_place else None
    if test.sample.material or not proctor:
        return test.sample.material
    if materials is not None:
        return materials.get(proctor, "")
    return next((material for (material,) in _material(test=proctor, project=test.project_id)), "")


@Prepared
def _material() -> QuerySet[Sample, tuple[str]]:
    return Sample.objects.filter(tests=Given("test"), project=Given("project")).values_list("material")


def specification_of(test: LabTest, calculation: Calculation, materials: Materials = None) -> Specification | None:
    """To judge many tests, give them one project with its `specifications` prefetched."""
    return _among(_live(test), test, calculation, materials)


@Prepared
def _specifications() -> QuerySet[Specification]:
    return Specification.objects.filter(project=Given("project"))


def _live(test: LabTest) -> list[Specification]:
    prefetched = getattr(test.project, "_prefetched_objects_cache", {}).get("specifications")
    found = _specifications(project=test.project_id) if prefetched is None else prefetched
    return [each for each in found if not each.withdrawn]


def _among(
    live: list[Specification], test: LabTest, calculation: Calculation, materials: Materials
) -> Specification | None:
    if not live:
        return None
    chosen = next((each for each in live if each.pk == test.specification_id), None)
    return chosen or specification_for(material_of(test, calculation, materials), live)


def judgement_of(test: LabTest, calculation: Calculation, materials: Materials = None) -> dict[str, Any]:
    """Return what `verdicts.judge` says and whose rules they are; {} when no rule touches the test."""
    return assess(test, calculation, materials)[0]


def assess(
    test: LabTest, calculation: Calculation, materials: Materials = None, known: Uncertainties | None = None
) -> tuple[dict[str, Any], list[Finding]]:
    """Return the test's judgement, and the finding `no_specification` where it lacks one for want of a material.

    `known` holds its uncertainties, if the caller has them. This never works any out, since every save comes here.
    """
    if test.status == "scheduled" or test.control:
        return {}, []
    live = _live(test)
    if not (specification := _among(live, test, calculation, materials)):
        return {}, _unspecified(live, test, calculation, materials)
    if specification.rules.get("effort"):
        calculation = _with_effort(test, calculation)
    if weighs_uncertainty(specification):
        spreads = _spreads_at_hand(test) if known is None else _reportable(known)
    else:
        spreads = _reportable(known) if known and test.approved_at else None
    if not (judgement := judge(specification.rules, test.kind, calculation, test.declaration.definition, spreads)):
        return {}, []
    return judgement | {"specification": {"id": str(specification.pk), "name": str(specification)}}, []


def weighs_uncertainty(specification: Specification) -> bool:
    return bool(specification.rules.get("decision_rule", "simple") != "simple")


def _reportable(known: Uncertainties) -> Spreads:
    """Instruments alone would give a guard band far too narrow, so such a budget counts as none."""
    return {
        path: Spread(each.standard, each.expanded, each.leaves_out)
        for path, each in known.items()
        if not each.instruments_only
    }


def _spreads_at_hand(test: LabTest) -> Spreads | None:
    """An approved test has those that were frozen, and a submitted one keeps those of its submission until then."""
    if test.status == Status.IMPORTED:
        return {}
    if test.approved_at:
        return _reportable(uncertainties_of([test]).get(test.pk, {}))
    if test.status == Status.SUBMITTED:
        return {path: Spread(**each) for path, each in test.judgement.get("uncertainty", {}).items()}
    return None


def weigh_for_review(test: LabTest) -> None:
    """Give a test that is being submitted the verdict that its reviewer will sign, if that hangs on its uncertainty."""
    if "decision" in test.judgement:
        weigh(test, uncertainties_of([test]).get(test.pk, {}))


def weigh(test: LabTest, known: Uncertainties) -> None:
    """Judge a test with its uncertainties. Under simple acceptance they add only the chance of conforming."""
    if "decision" in test.judgement or (test.judgement and known):
        test.take_judgement(assess(test, test.calculation, known=known)[0])


def take_verdict(*, test: LabTest, calculation: Calculation, **_: Any) -> None:
    """Judge a test whose calculation has just been stored."""
    judgement, unspecified = assess(test, calculation)
    test.take_judgement(judgement)
    test.note_unspecified(unspecified)


def _unspecified(
    live: list[Specification], test: LabTest, calculation: Calculation, materials: Materials
) -> list[Finding]:
    """Only a test that some specification would judge is told. So is a laboratory test only if it names a material."""
    if not any(judge(each.rules, test.kind, calculation, test.declaration.definition) for each in live):
        return []
    material = material_of(test, calculation, materials)
    if not (material or test.declaration.in_place):
        return []
    return [finding_of(NO_SPECIFICATION, "warning", why_unspecified(material, live), None)]


def _with_effort(test: LabTest, calculation: Calculation) -> Calculation:
    """A field test calculated before version 2 does not hold its Proctor's effort, so that is looked up."""
    drawn = calculation.inputs.get("max_dry_density_mg_m3")
    if not test.declaration.in_place or "proctor_effort" in calculation.results or not (drawn and drawn["source"]):
        return calculation
    proctor = test.project.tests.select_related("standing").get(pk=drawn["source"])
    theirs = (proctor.standing or proctor).calculation
    effort = effort_of(Source("", "", theirs.standard, theirs.results, theirs.readings))
    return replace(calculation, results=calculation.results | {"proctor_effort": effort})
