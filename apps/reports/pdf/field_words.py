"""What the field density report and a field test's certificate both say: where, against which curve, and what next."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from apps.domain.calculation.engine import report
from apps.domain.compaction.proctor_sheet import PEAK_KEYS
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import is_us
from apps.domain.measures.units import convert
from apps.domain.presentation.display import Shown, show_result, show_results
from apps.domain.specifications.requirement import checks_with_effort, has_other_limits, requirement_of
from apps.domain.specifications.verdicts import Check

from .records import CurveRecord, LabTestRecord, ProjectRecord


@dataclass(frozen=True)
class Reference:
    """The peak that a field test took, before any correction for oversize, as text without units."""

    curve: CurveRecord | None
    maximum: str
    optimum: str
    method: str
    optimum_given: bool = False  # the maximum is the curve's, but the optimum was entered with the field test


def reference_of(project: ProjectRecord, test: LabTestRecord) -> Reference | None:
    """The figures are those that the test was calculated with, whatever has become of its curve since."""
    calculation, model = test.calculation, test.kind.results
    inputs, standard = calculation.inputs, calculation.standard
    if not calculation.results.get(PEAK_KEYS[0]):
        return None
    peak = {key: inputs[key]["value"] if key in inputs else calculation.results.get(key) for key in PEAK_KEYS}
    reported = report(model, peak, standard)
    maximum, optimum = (show_result(model, key, peak, reported, standard, project.units).text for key in PEAK_KEYS)
    effort = calculation.results.get("proctor_effort")
    of_effort = effort and f"{effort} effort"
    if not test.curve:
        return Reference(None, maximum, optimum, (of_effort or "effort not stated").capitalize())
    given = PEAK_KEYS[1] in inputs and inputs[PEAK_KEYS[1]]["origin"] == "typed"
    return Reference(test.curve, maximum, optimum, "; ".join(filter(None, (test.curve.method, of_effort))), given)


def method_words(test: LabTestRecord) -> str:
    """A designation such as "BS 1377-9, core cutter" names the method itself."""
    method = test.calculation.method
    return method if ", " in method.partition(";")[0] else ", ".join(filter(None, (test.kind.label, method)))


def figures_of(project: ProjectRecord, test: LabTestRecord) -> dict[str, Shown]:
    """Return a field test's results by key, with a sign on the distance from the optimum."""
    shown = {each.key: each for each in show_results(test.kind, test.calculation, project.units)}
    off = shown["from_optimum_pct"]
    if off.text and float(off.text):
        shown[off.key] = replace(off, text=off.text.replace("-", "−") if float(off.text) < 0 else f"+{off.text}")
    return shown


def whole_density(project: ProjectRecord) -> str:
    return "Wet density" if project.us_spelling else "Bulk density"


def requirement(test: LabTestRecord) -> str:
    return requirement_of(test.judgement, test.calculation.results, test.curve.method if test.curve else "")


def checks_of(test: LabTestRecord) -> list[Check]:
    return checks_with_effort(test.judgement, test.calculation.results, test.curve.method if test.curve else "")


def zone_caveat(tests: Iterable[LabTestRecord]) -> str:
    """A point inside the shaded zone may still fail, where its specification limits other results too."""
    drawn = (test for test in tests if any(test.judgement.get("zone", {}).values()))
    if any(has_other_limits(test.judgement) for test in drawn):
        return "It shows only the limits on compaction and on the distance from the optimum."
    return ""


def depths_of(project: ProjectRecord, test: LabTestRecord) -> Iterator[str]:
    """Yield the depth below the surface, and that of a gauge's probe, each with its unit."""
    if depth := test.sample.depth(project):
        yield f"{depth} {project.unit('depth_m')}"
    readings = test.calculation.readings
    if readings.get("mode") == "backscatter":
        yield "Backscatter"
    elif probe := readings.get("probe_depth_mm"):
        unit = "in" if is_us(project.units) else "mm"
        yield f"Probe {plain(probe / convert(1, unit, 'probe_depth_mm'), 3)}\u00a0{unit}"


def retest_words(test: LabTestRecord, retest: str = "") -> Iterator[str]:
    """Say which test this repeats, and what became of it if it did not pass. `retest` is the number of its own."""
    if test.retest_of_number:
        yield f"Retest of {test.retest_of_number}"
    if test.cleared_by and test.outcome != "pass":
        yield f"Cleared by {test.cleared_by_number or 'a retest'}"
    elif test.outcome == "fail":
        yield f"Not cleared; see {retest}" if retest else "Not cleared"
    elif retest:
        yield f"Retested as {retest}"


def own_reference(test: LabTestRecord) -> str:
    """A sample that the field sheet made without a reference is called after its method, which says nothing."""
    return "" if test.sample.reference == test.kind.label else test.sample.reference
