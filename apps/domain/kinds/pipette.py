"""Sedimentation by pipette."""

from typing import ClassVar

from ..calculation.declaration import Kind
from ..calculation.dimensions import Length, Mass, Volume
from ..calculation.fields import Derived, reading
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.tin import MOST_MASS_G
from ..index import grading_exchange, sedimentation
from ..index.gradation import (
    FRACTION_NAMES,
    FRACTION_TOLERANCES,
    GRADING_CERTIFICATE,
    GRAIN_SIZE_METHODS,
    grading_charts,
)
from ..index.sedimentation import Specimen
from ..index.sedimentation_sheet import SedimentationResults, Suspension, TimedRow
from ..index.settling_checks import check_rows
from ..index.sieving import net_mass
from ..index.trials import needed, row_name
from ..measures.rounding import nearest
from ..mechanics.grading import SETTLED, SIEVED

_METHODS = {"is": "IS 2720 (Part 4), pipette", "bs": "BS 1377-2, pipette", "iso": "ISO 17892-4, pipette"}
_APPARATUS = ("suspension_cm3", "pipette_cm3", "dispersant_residue_g")


class Draw(TimedRow):
    depth_cm: Length | None = reading("Depth", gt=0, le=100, usual=(2, 40), aliases=("sampling depth",))
    bottle_g: Mass | None = reading(
        "Empty bottle", ge=0, le=MOST_MASS_G, usual=(0, 250), tare=True, more=True, aliases=("tare", "beaker mass")
    )
    with_residue_g: Mass | None = reading(
        "Bottle + residue", ge=0, le=MOST_MASS_G, usual=(0, 250), more=True, aliases=("beaker and residue",)
    )
    residue_g: Mass | None = reading(
        "Dry residue", ge=0, le=MOST_MASS_G, usual=(0, 3), aliases=("residue", "solids"), given_by=("with_residue_g",)
    )

    derived: ClassVar[tuple[Derived, ...]] = (Derived("residue_g", "Dry residue", nearest("0.0001")), *TimedRow.derived)


class PipetteReadings(Suspension):
    suspension_cm3: Volume | None = reading(
        "Suspension volume", gt=0, le=100_000, usual=(250, 2000), setup=True, section="Apparatus"
    )
    pipette_cm3: Volume | None = reading(
        "Pipette volume", gt=0, le=100_000, usual=(5, 50), setup=True, section="Apparatus"
    )
    dispersant_residue_g: Mass | None = reading(
        "Dispersant residue",
        ge=0,
        le=MOST_MASS_G,
        usual=(0, 0.3),
        setup=True,
        section="Apparatus",
        help="From one pipette of dispersant solution.",
    )
    rows: list[Draw] = reading("Samples drawn", table=True, rows=3)

    order: ClassVar[tuple[str, ...]] = (*Suspension.order, *_APPARATUS, "rows")


def calculate(readings: PipetteReadings, sheet: Sheet) -> SedimentationResults:
    specimen = sedimentation.specimen_of(readings, sheet)
    apparatus = needed(readings, sheet, "", "The test", *_APPARATUS)
    if apparatus and apparatus[1] >= apparatus[0]:
        sheet.refuse("pipette_cm3", "The pipette must hold less than the whole suspension.")
        apparatus = None
    if apparatus:
        sedimentation.check_concentration(readings, specimen, apparatus[0], sheet)
    rows, points = list(sheet.rows("rows", readings.rows)), []
    cells = {}
    check_rows(dict(rows), sheet)
    if not rows:
        sheet.incomplete("Enter the samples drawn.", "rows")
    for path, row in rows:
        name = row_name("Sample", path)
        minutes = sedimentation.elapsed_minutes(readings, row, sheet, path, name)
        temperature = sedimentation.temperature_of(readings, row, sheet, path, name)
        depth = needed(row, sheet, path, name, "depth_cm")
        pct = _finer(row, apparatus, specimen, sheet, path)
        if minutes and temperature and depth and specimen.gs:
            size = sedimentation.diameter(sheet, path, name, depth[0], minutes, temperature, specimen.gs)
            if pct is not None:
                points.append((size, pct))
                cells[size, pct] = f"{path}.residue_g"
    return sedimentation.conclude(readings, specimen, points, sheet, cells)


def _finer(row: Draw, apparatus: list[float] | None, specimen: Specimen, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Sample", path), f"{path}.residue_g"
    residue = net_mass(row.residue_g, row.bottle_g, row.with_residue_g, sheet, key, f"{path}.with_residue_g")
    if residue is None:
        sheet.incomplete(f"{name} needs its dry residue.", key)
    if residue is None or not apparatus or not specimen.dry_g:
        return None
    volume, pipette, dispersant = apparatus
    pct = sheet.step(
        f"{path}.specimen_pct",
        f"{name}: Finer, of the specimen",
        "100 × ({m} − {md}) / {Vp} × {V} / {M}",
        100 * (residue - dispersant) / pipette * volume / specimen.dry_g,
        m=residue, md=dispersant, Vp=pipette, V=volume, M=specimen.dry_g,
    )  # fmt: skip
    return sedimentation.share_finer(pct, specimen, sheet, path, name, "residue_g")


KIND = Kind(
    name="pipette",
    label="Pipette analysis",
    family="index",
    help="The sizes of the silt and clay, from samples of a settling suspension.",
    readings=PipetteReadings,
    results=SedimentationResults,
    calculate=calculate,
    charts=grading_charts,
    method=lambda readings, standard: _METHODS.get(standard, "Pipette method"),
    uses=sedimentation.USES,
    calculation_version=3,
    published=GRAIN_SIZE_METHODS,
    timed=("read_at", "residue_g", "with_residue_g"),
    properties=FRACTION_NAMES,
    tolerances=FRACTION_TOLERANCES,
    ags=grading_exchange.MEASURED_AGS,
    diggs=grading_exchange.DIGGS,
    asked_as=Words("pipette", rank=7),
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=GRADING_CERTIFICATE,
)
