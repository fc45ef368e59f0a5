"""Sedimentation by hydrometer."""

from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.equipment import EquipmentType
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..index import grading_exchange, sedimentation
from ..index.gradation import (
    FRACTION_NAMES,
    FRACTION_TOLERANCES,
    GRADING_CERTIFICATE,
    GRAIN_SIZE_METHODS,
    grading_charts,
)
from ..index.hydrometer_readings import METHODS, SCHEDULES, HydrometerReadings, HydrometerRow
from ..index.hydrometer_scale import Corrections, Scale, depths_of, scale_of
from ..index.sedimentation import Specimen
from ..index.sedimentation_sheet import SedimentationResults
from ..index.settling_checks import check_blanks, check_rows
from ..index.trials import row_name
from ..measures.rounding import plain
from ..measures.standards import Standard
from ..mechanics.grading import SETTLED, SIEVED

_CYLINDER_CM3 = 1000


def calculate(readings: HydrometerReadings, sheet: Sheet) -> SedimentationResults:
    method = readings.method_under(sheet.standard)
    specimen = sedimentation.specimen_of(readings, sheet)
    sedimentation.check_concentration(readings, specimen, _CYLINDER_CM3, sheet)
    scale = scale_of(readings, method, sheet)
    depths = depths_of(readings, scale, method, sheet)
    corrections = Corrections(readings, scale, method, sheet)
    rows, points, times = list(sheet.rows("rows", readings.rows)), [], {}
    cells = {}
    check_rows(dict(rows), sheet)
    check_blanks(readings, scale, sheet)
    if not rows:
        sheet.incomplete("Enter the hydrometer's readings.", "rows")
    for path, row in rows:
        name = row_name("Row", path)
        if minutes := sedimentation.elapsed_minutes(readings, row, sheet, path, name):
            times[path] = minutes
        if (divisions := _divisions(row, scale, sheet, path, name)) is None:
            continue
        temperature = sedimentation.temperature_of(readings, row, sheet, path, name)
        corrected = corrections.apply(divisions, row, temperature, path, name)
        depth = depths.at(divisions, sheet, path, name) if depths else None
        pct = None if corrected is None else _finer(readings, corrected, scale, specimen, sheet, path)
        if minutes and temperature and depth and specimen.gs:
            size = sedimentation.diameter(
                sheet, path, name, depth, minutes, temperature, specimen.gs, d7928=method == "d7928"
            )
            if pct is not None:
                points.append((size, pct))
                cells[size, pct] = f"{path}.reading"
    sedimentation.check_times(times, sheet)
    return sedimentation.conclude(readings, specimen, points, sheet, cells)


def _divisions(row: HydrometerRow, scale: Scale, sheet: Sheet, path: str, name: str) -> float | None:
    if row.reading is None:
        sheet.incomplete(f"{name} needs its reading.", f"{path}.reading")
        return None
    if not scale.fits(row.reading):
        example = "1.025" if scale.in_full else "25"
        message = f"{plain(row.reading)} is not written like the other readings, such as {example}."
        sheet.refuse(f"{path}.reading", message)
        return None
    return scale.reading(row.reading)


def _finer(
    readings: HydrometerReadings, corrected: float, scale: Scale, specimen: Specimen, sheet: Sheet, path: str
) -> float | None:
    dry, gs, name = specimen.dry_g, specimen.gs, row_name("Row", path)
    if not dry or not gs:
        return None
    # The buoyant mass per litre that one division stands for. A 152H is graduated in grams of solids of Gs 2.65.
    if readings.method_under(sheet.standard) == "d7928":
        factor = 0.6226 if scale.kind == "152H" else 0.99821
    else:
        factor = 1.65 / 2.65 if scale.kind == "152H" else 1.0
    volume = readings.suspension_cm3 or 1000
    pct = sheet.step(
        f"{path}.specimen_pct",
        f"{name}: Finer, of the specimen",
        "100 × {Rc} × {f} × {Gs} / ({Gs} − 1) × ({V} / 1000) / {M}",
        100 * corrected * factor * gs / (gs - 1) * volume / 1000 / dry,
        Rc=corrected, f=factor, Gs=gs, V=volume, M=dry,
    )  # fmt: skip
    return sedimentation.share_finer(pct, specimen, sheet, path, name, "reading")


def designation(readings: HydrometerReadings, standard: Standard) -> str:
    method = readings.method_under(standard)
    if method not in ("is", "bs", "iso"):
        return METHODS[method]
    if readings.hydrometer in ("151H", "152H") and not readings.calibrated:
        return METHODS["d422"]  # whose nominal depths are used: the others take each hydrometer's own
    return f"{METHODS[method]}, hydrometer"


_EQUIPMENT = {
    "hydrometer": EquipmentType(
        "Hydrometer",
        {
            "meniscus": "Meniscus correction",
            "bulb_volume_cm3": "Bulb volume",
            "low_reading": "Low mark",
            "low_distance_cm": "Low mark to bulb centre",
            "high_reading": "High mark",
            "high_distance_cm": "High mark to bulb centre",
        },
        reads="reading",
    ),
    "cylinder": EquipmentType("Sedimentation cylinder", {"area_cm2": "Area"}),
}


KIND = Kind(
    name="hydrometer",
    label="Hydrometer analysis",
    family="index",
    is_main=True,
    help="The sizes of the silt and clay, from the density of a settling suspension.",
    readings=HydrometerReadings,
    results=SedimentationResults,
    calculate=calculate,
    charts=grading_charts,
    method=designation,
    uses=sedimentation.USES,
    calculation_version=3,
    schedules=SCHEDULES,
    published=(
        Method("ASTM D422", "63", withdrawn=2016),
        Method("ASTM D7928", "17"),
        Method("AASHTO T 88", "20"),
        *GRAIN_SIZE_METHODS,
    ),
    equipment=_EQUIPMENT,
    timed=("read_at", "reading"),
    properties=FRACTION_NAMES,
    tolerances=FRACTION_TOLERANCES,
    ags=grading_exchange.MEASURED_AGS,
    diggs=grading_exchange.DIGGS,
    asked_as=Words("hydrometer|sedimentation", rank=7),
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=GRADING_CERTIFICATE,
)
