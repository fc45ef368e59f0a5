"""Full-sized CBR, vane, cone and point load tests, as a US and a British laboratory would make them."""

import math

from tests.support.strength import columns

INCHES = (0, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.3, 0.4, 0.5)


def plunged(penetrations_mm, most_n, seating_mm=0.0):
    """A curve that starts concave upward if the plunger takes some way to seat."""
    seated = (x - seating_mm * (1 - math.exp(-x / seating_mm)) if seating_mm else x for x in penetrations_mm)
    return columns(displacement_mm=penetrations_mm, load_n=[round(most_n * x / (x + 2.5)) for x in seated])


def moulded(blows, soil_g, swell_mm, rows, **more):
    weighed = {"mould_g": 7120, "mould_volume_cm3": 2124, "mould_and_soil_g": 7120 + soil_g}
    tin = {"tare_g": 52.1, "wet_g": 412.6, "dry_g": 380.2}
    swell = {"swell_start_mm": 2.54, "swell_end_mm": 2.54 + swell_mm}
    return {"blows": blows, **weighed, **tin, **swell, "rows": rows, "top_after": {"water_content_pct": 15.8}, **more}


_US_MM, _UK_MM = [round(25.4 * each, 3) for each in INCHES], [count / 4 for count in range(31)]
_SOAKED = {"condition": "soaked", "soaked_days": 4, "preparation": "compacted", "oversize_pct": 6}
US_CBR = _SOAKED | {
    "compacted_by": "10 lb rammer, 5 layers",
    "surcharge_kg": "10 lb",
    "rate_mm_min": "0.05 in/min",
    "target_compaction_pct": 95,
    "max_dry_density_mg_m3": 2.01,
    "specimens": [
        moulded(10, 4180, 1.9, plunged(_US_MM, 1900)),
        moulded(25, 4440, 1.5, plunged(_US_MM, 4100)),
        moulded(56, 4690, 1.1, plunged(_US_MM, 7400, 1), toe_mm="0.02 in", set_toe_because="The surface was uneven"),
    ],
}
_BOTH_ENDS = {"base_rows": plunged(_UK_MM, 2900), "base_after": {"water_content_pct": 14.9}}
UK_CBR = _SOAKED | {
    "compacted_by": "2.5 kg rammer",
    "surcharge_kg": 6,
    "rate_mm_min": 1,
    "specimens": [moulded(62, 4560, 1.2, plunged(_UK_MM, 3100, 1), **_BOTH_ENDS)],
}
_ADVANCES = [(5, 14 + step % 4) for step in range(12)] + [(2, 38 + step % 7) for step in range(9)]
_ADVANCES += [(1, 44 + 3 * (step % 5)) for step in range(7)]
_SCALE = [60 + sum(advance for _, advance in _ADVANCES[:count]) for count in range(len(_ADVANCES) + 1)]
_LOADS_N = (5200, 6100, 4800, 12500, 5600, 2100, 5900, 6600, 9800, 5400, 6300, 5050)
OTHERS = {
    "lab_vane": {
        "preparation": "undisturbed",
        "vane_diameter_mm": 12.7,
        "vane_height_mm": 12.7,
        "spring_nm_per_degree": 0.0018,
        "trials": columns(twist_deg=(62, 66, 58), remoulded_twist_deg=(15, 18, 14)),
        "water_content_pct": 48.2,
    },
    "dcp": {
        "surface": "Crushed stone, with the asphalt cored out",
        "rows": columns(blows=[0, *(blows for blows, _ in _ADVANCES)], penetration_mm=_SCALE),
        "layer_bottoms_mm": [186, 550],
    },
    "point_load": {
        "tested_as": "axial",
        "direction": "perpendicular",
        "moisture": "as_received",
        "ucs_factor": 22,
        "specimens": [
            *({"width_mm": 54, "distance_mm": 36 + at % 5, "load_n": load} for at, load in enumerate(_LOADS_N)),
            {"width_mm": 54, "distance_mm": 38, "load_n": 900, "left_out_because": "Broke through one point only"},
        ],
    },
}


def readings_of(kind, standard):
    return OTHERS.get(kind) or (UK_CBR if standard == "bs" else US_CBR)
