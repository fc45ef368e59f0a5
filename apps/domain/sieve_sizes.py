"""Sieve designations and their nominal openings in mm."""

NUMBERED: dict[int, float] = {
    4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0, 20: 0.85, 25: 0.71,
    30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125,
    140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038,
}  # fmt: skip

# An inch designation is a name: the 3/4 in. sieve opens 19.0 mm, not 19.05.
INCH: dict[str, float] = {
    "12": 300.0, "6": 150.0, "5": 125.0, "4": 100.0, "3 1/2": 90.0, "3": 75.0, "2 1/2": 63.0, "2": 50.0,
    "1 3/4": 45.0, "1 1/2": 37.5, "1 1/4": 31.5, "1": 25.0, "7/8": 22.4, "3/4": 19.0, "5/8": 16.0, "1/2": 12.5,
    "7/16": 11.2, "3/8": 9.5, "5/16": 8.0, "1/4": 6.3,
}  # fmt: skip

_NAMES = {size: f"No. {number}" for number, size in NUMBERED.items()} | {
    size: f"{inches} in." for inches, size in INCH.items()
}


def sieve_name(size_mm: float) -> str | None:
    """Return the US designation of an opening, such as "No. 200", if it has one."""
    return _NAMES.get(size_mm)
