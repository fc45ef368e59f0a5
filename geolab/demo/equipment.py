"""The demo laboratory's equipment register."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from apps.accounts.models import User
from apps.domain.measures.units import PCF_MG_M3, POUND_G
from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item

TARES = {"K1": 14.62, "K2": 15.08, "K3": 14.87, "K4": 15.31, "K5": 14.45, "K6": 15.19}
MOULD, SAND, CONE, BALANCE, OVERDUE_BALANCE = "M4-01", "Lot 24", "SC-01", "BAL-01", "BAL-02"
RING, LOAD_CELL, SPRING = "PR-01", "LC-01", "VS-02"
RING_N_PER_DIVISION, SPRING_NM_PER_DEGREE = 0.82, 0.0018
PERMEAMETER, STANDPIPE, CELL_LENGTH_MM = "PC-01", "SP-3", 116.4
FRAME, BUSY_FRAME = "OED-01", "OED-02"
DEFLECTIONS_MM = {25: 0.008, 100: 0.024, 400: 0.058, 1600: 0.126, 3200: 0.184}  # of either frame, by the stress in kPa
_DEFLECTIONS = [{"stress_kpa": stress, "deflection_mm": each} for stress, each in DEFLECTIONS_MM.items()]

# Type, code, calibrated values, and the days until it is due.
_ITEMS: list[tuple[str, str, dict[str, Any], int]] = [
    *(("tin", code, {"mass_g": tare}, 240) for code, tare in TARES.items()),
    ("mould", MOULD, {"mass_g": 4213.0, "volume_cm3": 943.0}, 150),
    ("sand", SAND, {"density_mg_m3": round(93.5 * PCF_MG_M3, 3)}, 12),
    ("cone", CONE, {"sand_g": round(3.62 * POUND_G)}, 90),
    ("balance", BALANCE, {}, 200),
    ("balance", OVERDUE_BALANCE, {}, -20),
    ("proving_ring", RING, {"ring_n_per_division": RING_N_PER_DIVISION, "capacity_n": 1000}, 180),
    ("load_cell", LOAD_CELL, {"capacity_n": 10_000}, 210),
    ("vane_spring", SPRING, {"spring_nm_per_degree": SPRING_NM_PER_DEGREE}, 300),
    ("permeameter", PERMEAMETER, {"diameter_mm": 101.6, "length_mm": CELL_LENGTH_MM}, 270),
    ("standpipe", STANDPIPE, {"bore_mm": 3.0}, 270),
    *(("consolidation_frame", code, {"deflections": _DEFLECTIONS}, 270) for code in (FRAME, BUSY_FRAME)),
    ("oven", "OV-01", {}, 60),
    ("balance", "BAL-03", {}, 170),
    ("balance", "BAL-04", {}, 170),
    ("thermometer", "TH-01", {}, 250),
    ("hydrometer", "HY-01", {"meniscus": 0}, 250),
    ("timer", "TM-01", {}, 250),
]
# By code: the certificate's U at k = 2, and of an instrument its resolution and the range that it is the usual one for.
_UNCERTAINTIES: dict[str, dict[str, Any]] = {
    **{code: {"uncertainties": {"mass_g": 0.02}} for code in TARES},
    MOULD: {"uncertainties": {"mass_g": 1.0, "volume_cm3": 3.0}},
    SAND: {"uncertainties": {"density_mg_m3": 0.012}},
    CONE: {"uncertainties": {"sand_g": 12}},
    BALANCE: {"uncertainties": {"reading_g": 0.02}, "resolution": 0.01, "usual_up_to": 600},
    "BAL-03": {"uncertainties": {"reading_g": 0.2}, "resolution": 0.1, "usual_up_to": 3000},
    "BAL-04": {"uncertainties": {"reading_g": 3}, "resolution": 1, "usual_up_to": 30_000},
    "TH-01": {"uncertainties": {"reading_c": 0.3}, "resolution": 0.5, "usual_up_to": 50},
    "HY-01": {"uncertainties": {"reading": 0.5}, "resolution": 0.5, "usual_up_to": 60},
    "TM-01": {"uncertainties": {"reading_s": 0.5}, "resolution": 1, "usual_up_to": 200_000},
}


def register(actor: User) -> None:
    for type_, code, values, days in _ITEMS:
        item = save_item(Item(), actor=actor, type=type_, code=code)
        due = timezone.localdate() + timedelta(days)
        fields = {"calibrated_on": due - timedelta(365), "due_on": due, "values": values}
        add_calibration(Calibration(), actor=actor, item=item, **fields, **_UNCERTAINTIES.get(code, {}))
