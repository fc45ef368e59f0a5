"""What a Proctor's certificate shows, with the words for its apparatus."""

from ..calculation.certificate import (
    Abreast,
    Certificate,
    Curves,
    Figures,
    OfSample,
    OtherResults,
    Points,
    Reading,
    Result,
    Stated,
)
from ..calculation.outcome import Calculation
from ..calculation.sheet import Source
from ..measures.rounding import nearest, plain
from ..measures.shown_units import is_us, shown_unit
from ..measures.sieve_sizes import sieve_name
from ..measures.spelling import US_STANDARDS
from ..measures.units import POUND_G
from ..measures.words import listed
from ..presentation.display import show_result
from .apparatus import EFFORTS, LARGE_MOULD_FROM_CM3, LETTERS, Effort, letters_of, scalpings_of
from .curve import FITS
from .peaks import effort_of
from .proctor_sheet import ProctorResults

_INCH_MM = 25.4
_INDIAN_EFFORTS = {"standard": "light", "modified": "heavy"}
_THROUGH_THE_POINTS = {FITS[name] for name in ("makima", "pchip", "spline")}


def _text(calculation: Calculation, key: str, units: str) -> str:
    return show_result(ProctorResults, key, calculation.results, calculation.reported, calculation.standard, units).text


def _effort(calculation: Calculation, units: str) -> str:
    effort = effort_of(Source("", "", calculation.standard, calculation.results, calculation.readings)) or ""
    return (_INDIAN_EFFORTS.get(effort, effort) if calculation.standard == "is" else effort).capitalize()


def _letter(calculation: Calculation, units: str) -> str:
    letters = letters_of(calculation.standard, calculation.readings)
    return listed(letters, "or") if 0 < len(letters) < len(LETTERS[calculation.standard]) else ""


def _apparatus(calculation: Calculation) -> Effort | None:
    """Another laboratory's curve has no energy, and nothing is known of its rammer."""
    if not calculation.results.get("energy_kj_m3"):
        return None
    return EFFORTS[calculation.standard][calculation.readings.get("effort", "standard")]


def _is_large_mould(calculation: Calculation) -> bool | None:
    readings = calculation.readings
    if letter := LETTERS.get(calculation.standard, {}).get(readings.get("method", "")):
        return letter.large_mould
    volume = readings.get("mould_volume_cm3")
    return volume > LARGE_MOULD_FROM_CM3 if volume else None


def _rammer(calculation: Calculation, units: str) -> str:
    if not (usual := _apparatus(calculation)):
        return ""
    mass = calculation.readings.get("rammer_kg") or usual.rammer_kg
    drop = calculation.readings.get("drop_mm") or usual.drop_mm
    if is_us(units):
        return f"{plain(1000 * mass / POUND_G, 2)} lb, {plain(drop / _INCH_MM, 3)} in. drop"
    return f"{plain(mass, 3)} kg, {plain(drop, 3)} mm drop"


def _blows(calculation: Calculation, units: str) -> str:
    if not (usual := _apparatus(calculation)):
        return ""
    layers, large = calculation.readings.get("layers") or usual.layers, _is_large_mould(calculation)
    blows = calculation.readings.get("blows") or (None if large is None else usual.blows[large])
    return f"{plain(layers)}, of {plain(blows)} blows" if blows else plain(layers)


def _mould(calculation: Calculation, units: str) -> str:
    words, large = [], _is_large_mould(calculation)
    if calculation.standard in US_STANDARDS and large is not None:
        words.append("6 in." if large else "4 in.")
    if volume := calculation.readings.get("mould_volume_cm3"):
        unit = shown_unit("mould_volume_cm3", units, bulk=True)
        words.append(f"{nearest(unit.step or '1')(unit.of(volume))} {unit.symbol}")
    return ", ".join(words)


def _gravity(calculation: Calculation, units: str) -> str:
    """Only a value from the sample's own test counts as measured. Another laboratory's stays as it was reported."""
    text, given = _text(calculation, "specific_gravity", units), calculation.inputs.get("specific_gravity")
    if not (text and given and _apparatus(calculation)):
        return text
    return f"{text} ({'measured' if given['origin'] == 'test' else 'assumed'})"


def _oversize(calculation: Calculation, units: str) -> str:
    if not (share := _text(calculation, "oversize_pct", units)):
        return ""
    sieves = {each.sieve_mm for each in scalpings_of(calculation.standard, calculation.readings)}
    if typed := (calculation.readings.get("oversize") or {}).get("sieve_mm"):
        sieves = {typed}
    if len(sieves) != 1:
        return f"{share} %"
    size = sieves.pop()
    name = sieve_name(size) if calculation.standard in US_STANDARDS else None
    return f"{share} % on {name or plain(size) + ' mm'}"


def _peak_from(calculation: Calculation, units: str) -> str:
    how = calculation.results.get("peak_from") or ""
    return "Smooth curve" if how in _THROUGH_THE_POINTS else how


_METHOD = Figures(
    "Method",
    (
        Stated("Effort", _effort),
        Stated("Method", _letter),
        Stated("Rammer", _rammer),
        Stated("Layers", _blows),
        Stated("Mould", _mould),
        Reading("preparation"),
        Result("energy_kj_m3", "Energy"),
    ),
)
_MATERIAL = Figures(
    "Material",
    (
        OfSample("liquid_limit", "Liquid limit"),
        OfSample("plasticity_index", "Plasticity index"),
        OfSample("fines_pct", "Fines"),
        Stated("Specific gravity", _gravity, own="specific_gravity"),
        Stated("Oversize", _oversize, own="oversize_pct"),
        Result("oversize_specific_gravity", "Oversize specific gravity"),
        Result("oversize_water_content_pct", "Oversize water content"),
    ),
)
_POINTS = (Result("water_content_pct"), Result("dry_density_mg_m3"))

PROCTOR_CERTIFICATE = Certificate(
    number_label="Curve number",
    classified=True,
    parts=(
        Curves(),
        Points("points", "Point", _POINTS),
        Abreast(
            (_METHOD, _MATERIAL, Figures("Peak", (OtherResults(), Stated("Read from", _peak_from, own="peak_from"))))
        ),
    ),
    with_weighings=("void_ratio_at_optimum",),
    bench_only=(
        *("fit", "air_voids_lines_pct", "saturation_lines_pct"),
        *("batch_g", "batch_water_content_pct", "wanted_water_content_pct", "water_to_add_g"),
    ),
)
