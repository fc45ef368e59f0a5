"""A made-up clay in an oedometer, from Terzaghi's series and a curve with a known yield stress, and its logger."""

import math

import numpy as np

HEIGHT_MM, VOID_RATIO, CV_M2_YR = 20, 1.0, 1.5
YIELD_KPA, CC, CR = 100, 0.4, 0.04
SPECIMEN = {"height_mm": HEIGHT_MM, "initial_void_ratio": VOID_RATIO}
STRESSES = (12.5, 25, 50, 100, 200, 400, 800, 1600, 800, 400, 100, 25)
TIMES = (0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)


def end_readings(stresses):
    """Return the settlement in mm at the end of each stage."""
    readings, highest = [], YIELD_KPA
    for stress in stresses:
        highest = max(highest, stress)
        fall = CR * math.log10(stress / 5) + (CC - CR) * math.log10(highest / YIELD_KPA)
        readings.append(HEIGHT_MM * fall / (1 + VOID_RATIO))
    return readings


def timed_readings(stresses, minutes):
    """Return, for each stage, the settlement in mm since the test began, at these times since its load."""
    roots, stages, start = np.pi * (np.arange(200) + 0.5), [], 0
    for end in end_readings(stresses):
        path_mm = (HEIGHT_MM - (start + end) / 2) / 2
        factors = CV_M2_YR / 0.52596 * np.array(minutes, dtype=float) / path_mm**2
        degrees = 1 - (2 / roots**2 * np.exp(-np.outer(factors, roots**2))).sum(axis=1)
        stages.append(start + (end - start) * np.where(factors > 0, degrees, 0))
        start = end
    return stages


def typed_stages(stresses=STRESSES):
    def rows(readings):
        return [{"elapsed_min": f"{t:g}", "displacement_mm": f"{d:.3f}"} for t, d in zip(TIMES, readings, strict=True)]

    timed = zip(stresses, timed_readings(stresses, TIMES), strict=True)
    return [{"stress_kpa": f"{stress:g}", "rows": rows(readings)} for stress, readings in timed]


def logger_file(stresses=STRESSES, minutes=TIMES, *, numbered=True, runs_on=False, gauge=lambda mm, start: mm, noise=0):
    """`gauge` turns the settlement, and that at the start of its stage, into what the logger writes."""
    wobble, start = np.random.default_rng(1), 0
    lines = [f"{'Stage,' if numbered else ''}Time (s),Vertical stress (kPa),Displacement (mm)"]
    for index, (stress, readings) in enumerate(zip(stresses, timed_readings(stresses, minutes), strict=True)):
        for time, reading in zip(minutes, readings, strict=True):
            seconds = 60 * (time + (index * minutes[-1] if runs_on else 0))
            cells = [f"{seconds:.2f}", f"{stress + wobble.uniform(-noise, noise):.2f}", f"{gauge(reading, start):.4f}"]
            lines.append(",".join([str(index + 1), *cells] if numbered else cells))
        start = readings[-1]
    return "\n".join(lines).encode()
