"""The state of a specimen before it is loaded, and the walk over a test's specimens."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeVar

from ..calculation.dimensions import Density, Length, Percent, Speed
from ..calculation.fields import Results, result
from ..calculation.sheet import Numbers, Sheet, Source
from ..calculation.tin import water_content_of
from ..compaction import density, ranges
from ..compaction.density import HUNDREDTH, TENTH, THOUSANDTH, WHOLE
from ..measures.messages import joined, mg_m3, with_unit
from ..measures.rounding import figures
from ..mechanics import phases
from ..mechanics.strength import circle_area_mm2
from .figures import length
from .readings import Specimen

# A saturated specimen that was measured with callipers often works out a little above 100 %.
_MOST_SATURATION_PCT = 110


class SpecimenState(Results):
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    bulk_density_mg_m3: Density | None = result("Bulk density", HUNDREDTH, **ranges.DENSITY)
    dry_density_mg_m3: Density | None = result("Dry density", HUNDREDTH, **ranges.DENSITY)
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    saturation_pct: Percent | None = result("Saturation", WHOLE, **ranges.SATURATION)
    left_out: bool | None = result("Left out")
    # These repeat the readings, for the certificate's table.
    diameter_mm: Length | None = length("Diameter", hidden=True)
    height_mm: Length | None = length("Height", hidden=True)
    rate_mm_min: Speed | None = result("Rate", figures(2), hidden=True, bulk=True, **ranges.of((0, 1000)))
    failure_mode: str | None = result("Mode of failure", hidden=True)


@dataclass(frozen=True)
class Which:
    """One of a test's specimens, by its place in the table."""

    index: int
    label_of_rows: str = "Specimen"

    @property
    def name(self) -> str:
        return f"{self.label_of_rows} {self.index + 1}"

    def at(self, name: str) -> str:
        """Return the path of one of its readings or results."""
        return f"specimens.{self.index}.{name}"

    def label(self, words: str) -> str:
        return f"{self.name}: {words}"


Typed = TypeVar("Typed", bound=Specimen)
Found = TypeVar("Found", bound=SpecimenState)


def work_out_each(
    specimens: Sequence[Typed], model: type[Found], sheet: Sheet, work_out: Callable[[Typed, Found, Which], None]
) -> list[Found]:
    """Return a row of results for each row of readings, blank ones too. `work_out` fills that of a tested specimen."""
    rows = [model() for _ in specimens]
    for index, (specimen, found) in enumerate(zip(specimens, rows, strict=True)):
        if specimen.is_untested:
            continue
        which, before = Which(index), len(sheet.findings)
        found.failure_mode = specimen.failure_mode
        work_out(specimen, found, which)
        if reason := specimen.left_out_because:
            found.left_out = True
            # A spoilt specimen need not be finished, and what is doubtful in it no longer touches the results.
            sheet.findings[before:] = [each for each in sheet.findings[before:] if each["level"] == "error"]
            message = f"{which.name} was left out by the engineer: {reason}"
            sheet.warn("departure", message, which.at("left_out_because"))
    if all(each.is_untested or each.left_out_because for each in specimens):
        sheet.incomplete("The test needs a specimen.", "specimens")
    return rows


def cylinder_volume_cm3(specimen: Specimen) -> float | None:
    if specimen.diameter_mm is None or specimen.height_mm is None:
        return None
    return circle_area_mm2(specimen.diameter_mm) * specimen.height_mm / 1000


def record_state(
    specimen: Specimen,
    volume_cm3: float | None,
    gravity: float | None,
    found: SpecimenState,
    sheet: Sheet,
    which: Which,
) -> None:
    """Give what the readings allow of the water content, the densities and the voids. The strength needs none."""
    at, of, blame = which.at(""), which.label(""), which.at("wet_mass_g")
    found.diameter_mm, found.height_mm = specimen.diameter_mm, specimen.height_mm
    if specimen.has_water_readings:
        found.water_content_pct = water_content_of(specimen, sheet, at.rstrip("."), which.name)
    if not (specimen.wet_mass_g and volume_cm3):
        return
    if (bulk := density.bulk_density(sheet, specimen.wet_mass_g, volume_cm3, blame, at, of)) is None:
        return
    found.bulk_density_mg_m3 = sheet.cell(which.at("bulk_density_mg_m3"), bulk)
    if (water := found.water_content_pct) is None:
        return
    dry = density.dry_density(sheet, bulk, water, at, of)
    if density.leaves_voids(sheet, dry, gravity, blame, of):
        found.dry_density_mg_m3 = sheet.cell(which.at("dry_density_mg_m3"), dry)
        if gravity:
            _record_voids(dry, water, gravity, found, sheet, which)


def _record_voids(dry: float, water: float, gravity: float, found: SpecimenState, sheet: Sheet, which: Which) -> None:
    ratio, saturation = phases.void_ratio(dry, gravity), phases.saturation_pct(dry, water, gravity)
    numbers: Numbers = {"Gs": gravity, "ρw": density.WATER, "ρd": mg_m3(dry), "w": water, "e": ratio}
    key, label = which.at("void_ratio"), which.label("Void ratio")
    found.void_ratio = sheet.step(key, label, "{Gs} × {ρw} / {ρd} − 1", ratio, **numbers)
    key, label = which.at("saturation_pct"), which.label("Saturation")
    found.saturation_pct = sheet.step(key, label, "{w} × {Gs} / {e}", saturation, **numbers)
    if saturation > _MOST_SATURATION_PCT:
        message = f"The saturation works out as {saturation:.0f} %. Check the size, the mass, the water content and Gs."
        sheet.warn("inconsistent", message, which.at("wet_mass_g"))


def take_as_zero(typed: float | None, path: str, sheet: Sheet) -> float:
    """Return the reading, or 0 with a note that it was assumed."""
    if typed is None:
        sheet.inputs[path] = {"value": 0.0, "origin": "assumed", "label": "assumed", "source": None}
    return typed or 0.0


def record_mean(values: Sequence[float], key: str, label: str, sheet: Sheet) -> float:
    """Return the mean of the specimens' values, and show it in the working if there are several."""
    mean = fmean(values)
    if len(values) > 1:
        facts = joined("; ", (with_unit(each, key, 4) for each in values))
        sheet.reason(key, label, "Mean of the specimens", facts, with_unit(mean, key, 4))
    return mean


def preparation_of(test: Source) -> str:
    """Tests of soil that was remoulded or compacted are not repeats of those of the soil as it was sampled."""
    preparation = test.readings.get("preparation")
    return preparation if preparation in ("remoulded", "compacted") else ""
