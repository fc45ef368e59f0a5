"""What the demo's road job asks of its materials, and where its field tests lie."""

from typing import Any

from apps.domain.measures.units import FOOT_M

_ENVELOPE = (("3/8 in.", "100", None), ("No. 4", "85", "100"), ("No. 10", "75", "95"), ("No. 40", "50", "80"))
SPECIFICATIONS: list[dict[str, Any]] = [
    {
        "material": "Embankment fill",
        "source": "Contract R-104, clause 3.2",
        "rules": {
            "least_compaction_pct": "95",
            "least_from_optimum_pct": "-2",
            "most_from_optimum_pct": "2",
            "limits": [
                {"kind": "atterberg", "result": "liquid_limit", "most": "40"},
                {"kind": "atterberg", "result": "plasticity_index", "most": "15"},
            ],
            "grading": [
                {"size_mm": size, "least_pct": least, "most_pct": most}
                for size, least, most in (*_ENVELOPE, ("No. 200", "25", "55"))
            ],
        },
    },
    {
        "material": "Subgrade",
        "source": "Contract R-104, clause 3.4",
        "rules": {
            "least_compaction_pct": "92",
            "limits": [{"kind": "atterberg", "result": "plasticity_index", "most": "25"}],
        },
    },
]


def position(index: int) -> dict[str, Any]:
    """Seven tests to a lift, on alternate sides of a road that runs north-east."""
    lift, step = divmod(index, 7)
    station, offset = (1000 + 150 * step + 50 * lift) * FOOT_M, (-12, 0, 12)[index % 3] * FOOT_M
    east, north = 1500 + 0.8 * station + 0.6 * offset, 3000 + 0.6 * station - 0.8 * offset
    grid = {"easting_m": round(east / FOOT_M) * FOOT_M, "northing_m": round(north / FOOT_M) * FOOT_M}
    return {"lift": str(lift + 1), "station_m": station, "offset_m": offset} | grid
