"""Each point of a Proctor test: its water content and densities."""

from ..calculation.sheet import Sheet
from ..calculation.tin import water_content_of
from ..measures.messages import grams, mg_m3, say
from ..measures.rounding import difference
from . import density
from .curve import Point
from .outliers import check_points, check_tins
from .proctor_sheet import ProctorReadings, ProctorResults, Specimen, SpecimenResults


def work_out_points(
    readings: ProctorReadings, results: ProctorResults, sheet: Sheet
) -> tuple[list[Point], list[Point]]:
    """Work out each row, and return every finished point and those not left out. Results keep the rows' places."""
    every: list[Point] = []
    kept: dict[str, Point] = {}
    cells: dict[str, tuple[str, str]] = {}
    if any(row.mould_and_soil_g and not (row.bulk_density_mg_m3 or row.dry_density_mg_m3) for row in readings.points):
        density.needs(readings, sheet, "mould_g", "mould_volume_cm3")
    elif any(row.soil_g and not (row.bulk_density_mg_m3 or row.dry_density_mg_m3) for row in readings.points):
        density.needs(readings, sheet, "mould_volume_cm3")
    for path, row in sheet.rows("points", readings.points):
        index = int(path.removeprefix("points."))
        results.points += [SpecimenResults() for _ in range(index - len(results.points))]
        name, before = f"Point {index + 1}", len(sheet.findings)
        found = _specimen(row, readings, results.specific_gravity, sheet, path, name)
        results.points.append(found)
        if row.left_out_because:
            # A spoilt point need not be finished, and what is doubtful in it no longer touches the result.
            sheet.findings[before:] = [each for each in sheet.findings[before:] if each["level"] == "error"]
            message = f"{name} was left out by the engineer: {row.left_out_because}"
            sheet.warn("departure", message, f"{path}.left_out_because")
        if found.water_content_pct is not None and found.dry_density_mg_m3 is not None:
            every.append(Point(found.water_content_pct, found.dry_density_mg_m3))
            if not row.left_out_because:
                kept[path], cells[path] = every[-1], _cells_behind(row, path)
    tares = {f"{path}.tare_g": row.tare_g for path, row in sheet.rows("points", readings.points) if path in kept}
    check_tins({cell: tare for cell, tare in tares.items() if tare}, sheet)
    check_points(kept, cells, sheet)
    return every, list(kept.values())


def _cells_behind(row: Specimen, path: str) -> tuple[str, str]:
    """Return the paths of the readings that a point's water content and its density come from."""
    weighed = ("mould_and_soil_g", "soil_g", "bulk_density_mg_m3")
    name = next((each for each in weighed if getattr(row, each)), "dry_density_mg_m3")
    return f"{path}.water_content_pct", f"{path}.{name}"


def _specimen(
    row: Specimen, readings: ProctorReadings, gravity: float | None, sheet: Sheet, path: str, name: str
) -> SpecimenResults:
    at, of = f"{path}.", f"{name}: "
    water = water_content_of(row, sheet, path, name)
    found = SpecimenResults(water_content_pct=water, left_out=bool(row.left_out_because))
    bulk, dry = row.bulk_density_mg_m3, row.dry_density_mg_m3
    blame = at + ("bulk_density_mg_m3" if bulk else "dry_density_mg_m3")
    full, mould, volume = row.mould_and_soil_g, readings.mould_g, readings.mould_volume_cm3
    if full and mould is not None and volume:
        blame = at + "mould_and_soil_g"
        if (soil := difference(full, mould)) <= 0:
            sheet.refuse(
                blame, say(f"{of}Mould and soil, ", grams(full), ", is not above the mould's ", grams(mould), ".")
            )
            return found
        if (bulk := density.bulk_density(sheet, soil, volume, blame, at, of)) is None:
            return found
        if density.disagree(row.soil_g, soil):
            message = say(
                f"{of}Mould and soil give ", grams(soil), " of soil, which is used in place of what was typed."
            )
            sheet.warn("inconsistent", message, at + "soil_g")
    elif row.soil_g and volume:
        blame = at + "soil_g"
        if (bulk := density.bulk_density(sheet, row.soil_g, volume, blame, at, of)) is None:
            return found
    elif not (full or row.soil_g or bulk or dry):
        sheet.incomplete(f"{of}The mass of mould and soil is missing, or else a density.", at + "mould_and_soil_g")
    if water is not None and bulk:
        dry = density.dry_density(sheet, bulk, water, at, of)
    elif water is not None and dry:
        bulk = dry * (1 + water / 100)
    if dry and not density.leaves_voids(sheet, dry, gravity, blame, of):
        return found
    for key, word, value in (("bulk_density_mg_m3", "bulk", bulk), ("dry_density_mg_m3", "dry", dry)):
        if value:
            setattr(found, key, sheet.cell(at + key, value))
            if density.disagree(typed := getattr(row, key), value):
                facts = say(
                    f"{of}The other readings give a {word} density of ",
                    mg_m3(value, places=3),
                    ", not ",
                    mg_m3(typed, 4),
                )
                sheet.warn("inconsistent", say(facts, ". Theirs is used."), at + key)
    if dry and water is not None:
        density.check_air_voids(sheet, dry, water, gravity, blame, name)
        if gravity:
            aside = type(sheet)(sheet.standard)  # kept out of the working, for brevity
            state = density.voids(aside, dry, water, gravity)
            found.saturation_pct, found.air_voids_pct = state.saturation_pct, state.air_voids_pct
    return found
