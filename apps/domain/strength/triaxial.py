"""What the two triaxial kinds share: the cell, the membrane, and failure values given in place of rows."""

from dataclasses import replace

from ..calculation.dimensions import Length, Percent, Stress
from ..calculation.fields import Results, reading
from ..calculation.sheet import Sheet
from ..compaction.density import TENTH, disagree
from ..measures.messages import say, with_unit
from . import figures
from .compression import AxialSpecimen, Compression, Sheared, show_stress, strain_limit_reading
from .figures import MOST_KPA
from .readings import EnvelopeTest, pressure_reading
from .specimen import Which

PRESSURES, CORRECTIONS, IN_PLACE_OF_ROWS = "Pressures", "Corrections", "At failure, in place of rows"
LATEX_KPA = 1400.0


class TriaxialTest(EnvelopeTest):
    multistage: bool | None = reading(
        "Multistage",
        setup=True,
        help="One specimen is sheared under several pressures. Each stage takes a specimen's place.",
    )
    membrane_thickness_mm: Length | None = reading(
        "Membrane thickness", ge=0, le=10, usual=(0, 1.5), setup=True, section=CORRECTIONS,
        help="Left blank, no correction is made for it.",
    )  # fmt: skip
    membrane_modulus_kpa: Stress = reading(
        "Membrane modulus", default=LATEX_KPA, gt=0, le=1e5, usual=(500, 3000), more=True, setup=True,
        section=CORRECTIONS,
    )  # fmt: skip
    strain_limit_pct: Percent | None = strain_limit_reading()


class TriaxialSpecimen(AxialSpecimen):
    cell_pressure_kpa: Stress | None = pressure_reading(
        "Cell pressure", section=PRESSURES, aliases=("confining pressure", "σ3")
    )
    membrane_correction_kpa: Stress | None = pressure_reading(
        "Membrane correction", usual=(0, 30), more=True, section=CORRECTIONS,
        help="At failure, as read from a chart. It takes the place of the formula.",
    )  # fmt: skip
    deviator_kpa: Stress | None = reading(
        "Deviator stress at failure", gt=0, le=MOST_KPA, usual=(5, 10_000), more=True, section=IN_PLACE_OF_ROWS,
        help="Already corrected.", aliases=("deviator stress",),
    )  # fmt: skip
    failure_strain_pct: Percent | None = reading(
        "Strain at failure", ge=0, lt=100, usual=(0.1, 30), more=True, section=IN_PLACE_OF_ROWS
    )


class Failed(Results):
    cell_pressure_kpa: Stress | None = figures.stress("Cell pressure")
    deviator_kpa: Stress | None = figures.strength("Deviator stress")
    failure_strain_pct: Percent | None = figures.strain("Strain at failure")
    membrane_correction_kpa: Stress | None = figures.stress("Membrane correction", TENTH, hidden=True)
    computed_deviator_kpa: Stress | None = figures.stress("Deviator stress as computed")
    computed_failure_strain_pct: Percent | None = figures.strain("Strain at failure as computed", hidden=True)


def in_membrane(cylinder: Compression, test: TriaxialTest, specimen: TriaxialSpecimen) -> Compression:
    if specimen.membrane_correction_kpa is not None:
        return replace(cylinder, membrane_at_failure_kpa=specimen.membrane_correction_kpa)
    thickness = test.membrane_thickness_mm or 0
    return replace(cylinder, membrane_mm=thickness, membrane_modulus_kpa=test.membrane_modulus_kpa)


def take_typed_failure(specimen: TriaxialSpecimen, found: Failed, sheet: Sheet, which: Which) -> None:
    found.deviator_kpa, found.failure_strain_pct = specimen.deviator_kpa, specimen.failure_strain_pct
    if specimen.deviator_kpa is None:
        sheet.incomplete("The readings are missing, or else the deviator stress at failure.", which.at("rows"))
    elif specimen.set_failure_strain_pct is not None:
        message = "A failure point can be set only on a curve, and this specimen has no rows."
        sheet.refuse(which.at("set_failure_strain_pct"), message, "invalid")


def record_failure(sheared: Sheared, specimen: TriaxialSpecimen, found: Failed, sheet: Sheet, which: Which) -> None:
    point = sheared.failure
    found.deviator_kpa = show_stress(point, "deviator_kpa", "Deviator stress", sheet, which)
    found.failure_strain_pct = point.strain_pct
    membrane = point.cylinder.membrane_at_failure_kpa + float(point.cylinder.membrane(point.row)[0])
    found.membrane_correction_kpa = membrane or None
    if sheared.is_set:
        found.computed_deviator_kpa = sheared.computed.deviator_kpa
        found.computed_failure_strain_pct = sheared.computed.strain_pct
    if disagree(specimen.deviator_kpa, point.deviator_kpa):
        facts = say("The rows give a deviator stress of ", with_unit(point.deviator_kpa, "_kpa", 4))
        sheet.warn("inconsistent", say(facts, ", which is used in place of what was typed."), which.at("deviator_kpa"))
