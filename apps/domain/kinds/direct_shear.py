"""The shear box: peak and residual envelopes from specimens sheared under several normal stresses."""

from ..calculation.certificate import Stated
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..compaction.density import gravity_of
from ..strength.box import is_corrected, shear_in_box
from ..strength.box_exchange import BOX_AGS, BOX_DIGGS, BOX_WORDS, read_reported_box
from ..strength.box_plots import PEAK, RESIDUAL, box_charts
from ..strength.box_sheet import BoxReadings, BoxResults, BoxSpecimen, BoxSpecimenResults
from ..strength.certificate import CONDITIONS, has_curves, limit_of, strength_certificate
from ..strength.envelope import USUAL_POINTS, Point, record_envelope
from ..strength.failure import TRAVEL_LIMIT_PCT
from ..strength.in_project import SHEAR_BOX
from ..strength.readings import LOAD_GAUGES
from ..strength.specimen import Which, preparation_of, work_out_each

_METHODS = {
    "astm": Method("ASTM D3080", "11"),
    "aashto": Method("AASHTO T 236", "08"),
    "is": Method("IS 2720-13", "1986"),
    "bs": Method("BS 1377-7", "1990"),
    "iso": Method("ISO 17892-10", "2018"),
}


def calculate(readings: BoxReadings, sheet: Sheet) -> BoxResults:
    gravity = gravity_of(sheet, readings.specific_gravity)

    def work_out(specimen: BoxSpecimen, found: BoxSpecimenResults, which: Which) -> None:
        shear_in_box(specimen, readings, gravity, found, sheet, which)

    specimens = work_out_each(readings.specimens, BoxSpecimenResults, sheet, work_out)
    results = BoxResults(specimens=specimens, area_corrected=is_corrected(readings, sheet.standard))
    peaks, every_peak = _peaks(specimens)
    record_envelope(PEAK, peaks, every_peak, readings, results, sheet)
    residuals = _residuals([each for each in specimens if not each.left_out])
    record_envelope(RESIDUAL, residuals, _residuals(specimens), readings, results, sheet)
    if 0 < len(residuals) < min(len(peaks), USUAL_POINTS):
        message = f"A residual envelope is usually drawn from {USUAL_POINTS} specimens, and this has {len(residuals)}."
        sheet.warn("few_points", message, "specimens")
    return results


def _peaks(specimens: list[BoxSpecimenResults]) -> tuple[list[Point], list[Point]]:
    """Return the points of the specimens that count, and of all as they were computed."""
    kept, every = [], []
    for each in specimens:
        if each.normal_kpa is None or each.peak_shear_kpa is None:
            continue
        if not each.left_out:
            kept.append((each.normal_kpa, each.peak_shear_kpa))
        every.append((each.computed_normal_kpa or each.normal_kpa, each.computed_peak_shear_kpa or each.peak_shear_kpa))
    return kept, every


def _residuals(specimens: list[BoxSpecimenResults]) -> list[Point]:
    found = ((each.initial_normal_kpa, each.residual_shear_kpa) for each in specimens)
    return [(normal, shear) for normal, shear in found if normal is not None and shear is not None]


def _criterion(calculation: Calculation, units: str) -> str:
    limit = limit_of(calculation, TRAVEL_LIMIT_PCT)
    return f"Highest force to {limit} % of the length" if has_curves(calculation) else ""


def _area(calculation: Calculation, units: str) -> str:
    if not has_curves(calculation):
        return ""
    return "The area in contact" if calculation.results.get("area_corrected") else "The initial area"


_ROWS = ("normal_kpa", "peak_shear_kpa", "peak_displacement_mm", "residual_shear_kpa")
_METHOD = (*CONDITIONS, Stated("Failure", _criterion), Stated("Peak stresses on", _area))

KIND = Kind(
    name="direct_shear",
    label="Direct shear",
    family="strength",
    in_project=SHEAR_BOX,
    help="Shear specimens in a box under several normal stresses to find c and φ, at the peak and residual.",
    readings=BoxReadings,
    results=BoxResults,
    calculate=calculate,
    charts=box_charts,
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(_METHODS.values()),
    equipment=LOAD_GAUGES,
    uses=("specific_gravity",),
    properties=("cohesion_kpa", "friction_angle_deg", "residual_cohesion_kpa", "residual_friction_angle_deg"),
    precedence=1,
    variant=preparation_of,
    tolerances={
        "friction_angle_deg": Tolerance(3),
        "cohesion_kpa": Tolerance(10, 0.3),
        "residual_friction_angle_deg": Tolerance(3),
    },
    ags=BOX_AGS,
    diggs=BOX_DIGGS,
    asked_as=BOX_WORDS,
    from_reported=read_reported_box,
    certificate=strength_certificate(_ROWS, _METHOD, size=("width_mm", "length_mm")),
)
