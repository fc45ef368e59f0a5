"""The header's cells that say where a test in place was made."""

from typing import Any

from django.core.exceptions import ValidationError

from apps.domain.measures.position import read_length, show_length
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import shown_unit
from apps.labtests.models import LabTest

# Each cell's label and help.
POSITION = {
    "station_m": ("Station", "Such as 1+250 in metres, or 12+50 in feet."),
    "offset_m": ("Offset", "From the centre line, such as 3.5 L or 2 R."),
    "lift": ("Lift", ""),
    "elevation_m": ("Elevation", "Of the surface that was tested."),
    "easting_m": ("Easting", ""),
    "northing_m": ("Northing", ""),
    "latitude_deg": ("Latitude", "In decimal degrees; south is negative."),
    "longitude_deg": ("Longitude", "In decimal degrees; west is negative."),
}
_USUAL = ("station_m", "offset_m", "lift", "elevation_m")


def position_layout(units: str) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "type": "text",
            "label": label,
            "help": help_,
            "unit": "°" if name.endswith("_deg") else shown_unit(name, units).symbol,
            "longest": 40,
            "more": name not in _USUAL,
        }
        for name, (label, help_) in POSITION.items()
    ]


def show_position(test: LabTest, units: str) -> dict[str, str]:
    def shown(name: str, value: Any) -> str:
        if name.endswith("_m"):
            return show_length(value, name, units)
        return value if name == "lift" else plain(value, 12)

    return {name: shown(name, value) for name in POSITION if (value := getattr(test, name)) not in (None, "")}


def read_position(name: str, text: str, units: str) -> float | str | None:
    field: Any = LabTest._meta.get_field(name)
    if name == "lift":
        return str(field.formfield().clean(text))
    if not text.strip():
        return None
    try:
        value = read_length(text, name, units) if name.endswith("_m") else parse_quantity(text, name)
    except ValueError as problem:
        raise ValidationError(str(problem)) from None
    field.run_validators(value)
    return value
