"""What each strength test gives a project's summary and charts."""

from ..calculation.in_project import InProject, Layers, Measure, Stored

SU = Measure("undrained_strength_kpa", "Undrained strength", "su", against_depth=True)
QU = Measure("unconfined_strength_kpa", "Unconfined strength", "qu")
CBR = Measure("cbr_pct", "California bearing ratio", "CBR", against_depth=True, log=True, proper_name=True)
_IS50 = Measure("is50_mpa", "Point load index", "Is(50)", against_depth=True)
_EFFECTIVE = {
    "cohesion_kpa": Measure("effective_cohesion_kpa", "Effective cohesion", "c′"),
    "friction_angle_deg": Measure("effective_friction_angle_deg", "Effective friction angle", "φ′"),
}
# A shear box measures no pore pressure, so its figures do not share the columns of c′ and φ′.
_IN_BOX = (
    Measure("cohesion_kpa", "Cohesion", "c"),
    Measure("friction_angle_deg", "Friction angle", "φ"),
    Measure("residual_cohesion_kpa", "Residual cohesion", "cr"),
    Measure("residual_friction_angle_deg", "Residual friction angle", "φr"),
)


def _effective_failures(results: Stored) -> list[tuple[float, float]]:
    kept = (each for each in results.get("specimens") or () if not each.get("left_out"))
    pairs = ((each.get("effective_minor_kpa"), each.get("deviator_kpa")) for each in kept)
    return [(minor, deviator) for minor, deviator in pairs if minor is not None and deviator]


UNCONFINED = InProject("Unconfined", {SU.key: SU, QU.key: QU}, "triangle")
QUICK_TRIAXIAL = InProject("UU triaxial", {SU.key: SU})
EFFECTIVE_TRIAXIAL = InProject("Consolidated triaxial", _EFFECTIVE, effective_failures=_effective_failures)
SHEAR_BOX = InProject("Direct shear", {each.key: each for each in _IN_BOX})
BEARING = InProject("CBR", {CBR.key: CBR})
VANE = InProject("Vane", {SU.key: SU}, "square")
CONE = InProject(
    "DCP",
    {"lowest_cbr_pct": CBR},
    remark="A DCP's CBR is estimated, for its weakest layer.",
    layers=Layers("layers", CBR),
)
POINT_LOAD = InProject("Point load", {_IS50.key: _IS50}, "diamond")
