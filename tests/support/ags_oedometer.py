"""A made-up oedometer test, as another laboratory reports it and as it is read here.

From e0 = 1 the void ratio falls by 0.012 at each doubling up to 100 kPa, and then by 0.090. So Cc is 0.090 / log 2 =
0.299, and σ′p by Casagrande is 100 kPa. It rises by 0.024 from 800 to 200 kPa, so Cr is 0.024 / log 4 = 0.0399.
"""

import math

from tests.support.ags import results

CURVE = {25: 0.990, 50: 0.978, 100: 0.966, 200: 0.876, 400: 0.786, 800: 0.696}
CONG = results(
    "CONG",
    "SPEC_REF,CONG_TYPE,CONG_COND,CONG_SDIA,CONG_HIGT,CONG_MCI,CONG_PDEN,CONG_IVR",
    "1,1D Oedometer,UNDISTURBED,75.00,20.00,37.0,#2.70,1.000",
)
CONS_HEADINGS = "SPEC_REF,CONS_INCN,CONS_IVR,CONS_INCF,CONS_INCE,CONS_INMV,CONS_CVRT,CONS_CVLG,CONS_INSC,CONS_REM"
# No mv is quite what the void ratios give.
CONS_ROWS = (
    "1,,,,,,,,,BS 1377",
    "1,2,0.990,50,0.98,0.25,9.1,5.0,,",
    "1,1,1.000,25,0.99,0.21,12,0,,",
    "1,3,0.978,100,0.97,0.13,7.4,4.2,,",
    "1,4,0.966,200,0.88,0.47,2.1,1.3,0.0033,",
    "1,5,0.876,400,0.79,0.25,1.8,1.1,,",
    "1,6,0.786,800,0.70,0.14,,0.95,,Cv by root time not found",
    "1,7,0.696,200,0.72,0.025,-,-,,",
)
CONS = results("CONS", CONS_HEADINGS, *CONS_ROWS)


def _degree(time_factor):
    roots = (math.pi * (n + 0.5) for n in range(50))
    return 1 - sum(2 / each**2 * math.exp(-(each**2) * time_factor) for each in roots)


def typed(**more):
    """Its solids stand 10 mm high. The stages at 200 and 400 kPa follow Terzaghi's curve with a cv of 4 m²/yr."""
    stages = [{"stress_kpa": at, "displacement_mm": round(10 * (1 - e), 3)} for at, e in (*CURVE.items(), (200, 0.72))]
    for before, stage in (stages[2:4], stages[3:5]):
        start, end = before["displacement_mm"], stage["displacement_mm"]
        per_min = 4 / 0.526 / (10 - (start + end) / 4) ** 2
        stage["rows"] = [
            {"elapsed_min": time, "displacement_mm": round(start + (end - start) * _degree(per_min * time), 4)}
            for time in (0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 10, 12, 16, 30, 60, 240, 1440)
        ]
    return {"height_mm": 20, "initial_void_ratio": 1, "in_situ_stress_kpa": 50, "stages": stages} | more
