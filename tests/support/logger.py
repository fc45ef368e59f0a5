"""Made-up files of a triaxial frame, for a soil whose strength is known."""

import io

import numpy as np

HEIGHT_MM, DIAMETER_MM, BACK_KPA = 100, 50, 300
HEADINGS = ("Stage", "Time (s)", "Cell pressure (kPa)", "Load cell (kN)", "Pore pressure (kPa)", "Axial travel (mm)")
COLUMNS = {"displacement_mm": HEADINGS[5], "load_n": HEADINGS[3], "pore_pressure_kpa": HEADINGS[4]}
SHEAR = {"columns": COLUMNS, "where": {"Stage": 2}}
RESTING_ROWS = 5


def specimen(effective_kpa):
    sizes = {"diameter_mm": DIAMETER_MM, "height_mm": HEIGHT_MM, "consolidation_volume_cm3": 0, "b_value": 0.98}
    return sizes | {"cell_pressure_kpa": BACK_KPA + effective_kpa, "back_pressure_kpa": BACK_KPA}


def shear_rows(effective_kpa, count):
    """Return travel in mm, load in kN and pore pressure in kPa, to 16 % strain.

    At 8 % the deviator stress peaks at the effective consolidation pressure, of which the pore pressure has then
    taken half. So σ1′/σ3′ is 3: φ′ is 30° and c′ is nothing.
    """
    strain = np.linspace(0, 0.16, count)
    share = 2 * (strain / 0.08) / (1 + (strain / 0.08) ** 2)
    area_m2 = np.pi * (DIAMETER_MM / 2000) ** 2 / (1 - strain)
    return strain * HEIGHT_MM, effective_kpa * share * area_m2, BACK_KPA + effective_kpa * share / 2


def table(effective_kpa, rows):
    """Return a few rows at rest as stage 1, and then the shear."""
    shear = shear_rows(effective_kpa, rows - RESTING_ROWS)
    travel, load, pore = (np.pad(column, (RESTING_ROWS, 0), "edge") for column in shear)
    stage, cell = 1 + (np.arange(rows) >= RESTING_ROWS), np.full(rows, BACK_KPA + effective_kpa)
    return np.column_stack([stage, np.arange(rows), cell, load, pore, travel])


def logger_file(effective_kpa, rows=406, *, spare=0, headings=HEADINGS):
    """Return it as a frame in continental Europe writes it. Of any `spare` channels, half are in use."""
    values = table(effective_kpa, rows)
    spares = [values[:, 3] * number * (number % 2) for number in range(spare)]
    formats = ["%d", "%d", "%d", "%.5f", "%.2f", "%.5f", *["%.6g"] * spare]
    text = io.StringIO()
    np.savetxt(text, np.column_stack([values, *spares]), formats, ";", "\r\n")
    names = ";".join([*headings, *(f"Spare {number} (V)" for number in range(spare))])
    return f"Frame;Tx 2\r\nArea (mm²);1963\r\n{names}\r\n{text.getvalue().replace('.', ',')}".encode("cp1252")
