"""The four weighings of a pycnometer."""

from ..calculation.sheet import Sheet
from ..measures.rounding import plain

# From a 25 mL density bottle to a gas jar or a two-litre flask.
USUAL_EMPTY_G, USUAL_FILLED_G = (0, 2500), (5, 6000)
USUAL_GS = (2.0, 3.5)  # of a value typed for a mineral soil
ALIASES = {
    "empty_g": ("m1", "w1", "empty", "bottle mass", "empty bottle", "empty pycnometer", "flask mass"),
    "with_soil_g": ("m2", "w2", "bottle and soil", "pycnometer and soil", "flask and soil"),
    "with_soil_and_liquid_g": (
        "m3",
        "w3",
        "bottle soil and water",
        "bottle dry soil and water",
        "filled bottle post boil mass",
    ),
    "with_liquid_g": ("m4", "w4", "bottle and water", "pycnometer and water", "water filled mass"),
}
_HEAVIER = (
    ("with_soil_g", "empty_g", "with soil", "empty"),
    ("with_liquid_g", "empty_g", "full of liquid", "empty"),
    ("with_soil_and_liquid_g", "with_soil_g", "with soil and liquid", "with soil alone"),
    ("with_soil_and_liquid_g", "with_liquid_g", "with soil and liquid", "with liquid alone"),
)


def weighings_possible(row: object, sheet: Sheet, path: str) -> bool:
    """Refuse the first weighing that is not above one that it must exceed."""
    for heavy_key, light_key, heavy_words, light_words in _HEAVIER:
        heavy, light = getattr(row, heavy_key), getattr(row, light_key)
        if heavy is not None and light is not None and heavy <= light:
            message = f"The bottle {heavy_words} ({plain(heavy)} g) must weigh more than {light_words}"
            sheet.refuse(f"{path}.{heavy_key}", f"{message} ({plain(light)} g).")
            return False
    return True
