"""Oedometer readings made from Terzaghi's series and from curves with a known yield stress, and real records."""

import csv
import os
import re
from pathlib import Path

import numpy as np

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS

from .strength import columns

DOUBLING = (0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
SQUARES = (0.25, 1, 2.25, 4, 6.25, 9, 12.25, 16, 25, 36, 49, 64, 100, 144, 225, 400, 1440)
# 111.41 g of solids stand 9.340 mm high, so e0 = 1.141.
SPECIMEN = {"diameter_mm": 75, "height_mm": 20, "wet_mass_g": 158.2, "water_content_pct": 42, "specific_gravity": 2.7}
STRESSES = (12.5, 25, 50, 100, 200, 400, 800, 1600, 400, 100)
END_READINGS = (0.06, 0.205, 0.36, 0.59, 1.515, 2.74, 3.965, 5.19, 4.89, 4.58)


def oedometer(stages, standard="astm", how=None, **readings):
    return evaluate(KINDS["oedometer"], {**SPECIMEN, "stages": stages, **readings}, standard, **(how or {}))


def ends(stresses=STRESSES, readings=END_READINGS):
    return columns(stress_kpa=stresses, displacement_mm=readings)


def terzaghi(times, cv_m2_yr, primary=0.8, bedding=0.05, creep=0.04, height=20):
    """Return the settlement in mm at each time, with both faces draining. `creep` is per log cycle after T = 1."""
    path = (height - (primary + bedding + creep) / 2) / 2
    factors = cv_m2_yr / 0.52596 * np.asarray(times, dtype=float) / path**2
    odd = np.pi * (2 * np.arange(12)[:, None] + 1) / 2
    series = 1 - (2 / odd**2 * np.exp(-(odd**2) * factors)).sum(axis=0)
    degree = np.where(factors < 0.05, np.sqrt(4 * factors / np.pi), series)
    return bedding + primary * degree + creep * np.log10(np.maximum(factors, 1))


def timed(stress_kpa, times, readings, places=3):
    rows = columns(elapsed_min=list(map(float, times)), displacement_mm=np.round(readings, places).tolist())
    return {"stress_kpa": stress_kpa, "rows": rows}


def timed_stages(times=DOUBLING, stresses=STRESSES, readings=END_READINGS):
    """Return a whole test, in which cv falls from 6 to 1.5 m²/yr once the specimen yields."""
    stages = []
    for stress, start, end in zip(stresses, (0, *readings), readings, strict=False):
        shape = terzaghi(times, 1.5 if end - start > 0.5 else 6, height=20 - start)
        stages.append(timed(stress, times, start + (end - start) * shape / shape[-1]))
    return stages


def real_file(name):
    return Path(os.environ["GEOLAB_REAL_DATA"]) / "raw" / "consolidation" / name


def real_rows(name):
    return [list(map(float, row)) for row in list(csv.reader(real_file(name).read_text().splitlines()))[1:]]


def dutch_tests(name):
    """Return the stages of each test in a record of the Dutch subsurface register, on a specimen 20 mm high."""
    tests = []
    for record in real_file(name).read_text().split("<bhrgtcom:settlementCharacteristicsDetermination>")[1:]:
        own = record.partition("</bhrgtcom:settlementC")[0]
        steps = re.findall(r'verticalStress uom="kPa">([\d.]+)<.*?:values>([^<]+)<', own, re.DOTALL)
        pairs = [(float(stress), np.array([each.split(",") for each in text.split()], float)) for stress, text in steps]
        tests.append([timed(stress, rows[:, 0] / 60, rows[:, 1] / 5, places=4) for stress, rows in pairs])
    return tests
