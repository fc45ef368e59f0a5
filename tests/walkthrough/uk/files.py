"""The files that the laboratory is given: its client's schedule, and what its loggers wrote.

Each logger's file is worked backwards from a round result, by the textbook formula.
"""

import math
from datetime import date, timedelta

from tests.support import ags

DIAMETER_MM, HEIGHT_MM = 38, 76
AREA_MM2 = math.pi * DIAMETER_MM**2 / 4
SU_KPA = 85
COHESION_KPA, FRICTION_DEG, BACK_KPA = 8, 24, 300
RING_MM, E0, CV_M2_YR = 20, 0.8, 2.0
# Void ratios at the end of each stage: Cr is 0.03 and Cc is 0.30, and the two lines meet at 100 kPa.
STAGES = [(25, 0.790), (50, 0.781), (100, 0.772), (200, 0.6817), (400, 0.5914), (800, 0.5011), (200, 0.5191)]
FRAME = {100: 0.02, 1000: 0.158}  # the deflection in mm under each stress

SAMPLES = {
    "BH1,1.50,1,B,": ["Moisture content", "Atterberg limits", "PSD wet sieve", "Water soluble sulphate"],
    "BH1,3.00,2,U,": ["Quick undrained triaxial"],
    "BH1,4.50,3,U,": ["Oedometer consolidation"],
    "BH1,6.00,4,U,": ["Consolidated undrained triaxial"],
    "BH2,2.00,5,D,": ["Moisture content", "Atterberg limits"],
}


def schedule():
    due = date.today() + timedelta(days=7)
    wanted = [f"{sample},S1,{test},{due}" for sample, tests in SAMPLES.items() for test in tests]
    groups = [
        ags.group("PROJ", "PROJ_ID,PROJ_NAME,PROJ_LOC,PROJ_CLNT", "C2417,Mill Lane depot,Reading,Kennet Consulting"),
        ags.group("LOCA", "LOCA_ID,LOCA_TYPE,LOCA_GL", "BH1,CP,41.20", "BH2,CP,40.85", units={"LOCA_GL": "m"}),
        ags.group("SAMP", f"{ags.KEYS},SAMP_DESC", *(f"{each},Stiff grey CLAY" for each in SAMPLES)),
        ags.group("LBSG", "LBSG_REF,LBSG_FROM", "S1,Kennet Consulting"),
        ags.group("LBST", f"{ags.KEYS},LBSG_REF,LBST_TEST,LBST_DUE", *wanted),
    ]
    return "".join(groups).encode()


def shear(deviator_kpa, peak_pct):
    """Yield the minutes, travel in mm, load in kN and share of the peak, of a specimen that softens after it."""
    for step in range(301):
        strain_pct = step / 20
        share = 2 * (strain_pct / peak_pct) / (1 + (strain_pct / peak_pct) ** 2)
        load_kn = deviator_kpa * share * AREA_MM2 / (1 - strain_pct / 100) / 1e6
        yield strain_pct, HEIGHT_MM * strain_pct / 100, load_kn, share


def quick_undrained():
    rows = [f"{60 * minutes:.0f},{mm:.3f},{kn:.5f}" for minutes, mm, kn, _ in shear(2 * SU_KPA, peak_pct=8)]
    return "\r\n".join(["Frame 2", "", "Time (s),Axial Displacement (mm),Load Cell (kN)", *rows]).encode()


def consolidated_undrained(effective_kpa):
    """Return the file of a specimen that fails on the envelope, its pore pressure having taken 40 % of σ3′."""
    minor = 0.6 * effective_kpa
    flow = math.tan(math.radians(45 + FRICTION_DEG / 2))
    deviator = minor * (flow**2 - 1) + 2 * COHESION_KPA * flow
    rows = [
        f"{3600 * hours:.0f}\t{mm:.3f}\t{kn:.5f}\t{BACK_KPA + 0.4 * effective_kpa * share:.1f}"
        for hours, mm, kn, share in shear(deviator, peak_pct=6)
    ]
    return "\n".join(["Time (s)\tAxial Displacement (mm)\tLoad Cell (kN)\tPore Pressure (kPa)", *rows]).encode()


def deflection_mm(stress_kpa):
    (low, at_low), (high, at_high) = FRAME.items()
    if stress_kpa <= low:
        return at_low * stress_kpa / low
    return at_low + (at_high - at_low) * (stress_kpa - low) / (high - low)


def consolidation():
    """Return a day of readings for each stage, by Terzaghi's series, with the frame's deflection in them."""
    lines, before, gauge = ["Stage,Stress (kPa),Time (min),Settlement (mm)"], RING_MM, 0
    for number, (stress, void_ratio) in enumerate(STAGES, 1):
        after = RING_MM * (1 + void_ratio) / (1 + E0)
        path_m = (before + after) / 4000
        lines.append(f"{number},{stress},0,{gauge:.4f}")
        for minutes in (1440 / 1.25**power for power in range(42, -1, -1)):
            factor = CV_M2_YR * minutes / (365.25 * 1440) / path_m**2
            roots = (math.pi * (term + 0.5) for term in range(100))
            degree = 1 - sum(2 / root**2 * math.exp(-(root**2) * factor) for root in roots)
            gauge = RING_MM - before + (before - after) * degree + deflection_mm(stress)
            lines.append(f"{number},{stress},{minutes:.3f},{gauge:.4f}")
        before = after
    return "\n".join(lines).encode()
