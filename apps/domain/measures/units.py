"""Units, their spellings and their sizes. A quantity's name ends in the unit that it is stored in."""

import re
from enum import Enum
from functools import lru_cache

POUND_G = 453.59237
FOOT_M = 0.3048
GRAVITY = 9.80665
WATER_UNIT_WEIGHT_KN_M3 = 9.81
PCF_MG_M3 = POUND_G / 1e6 / FOOT_M**3


# Spellings, as `spelling` folds them, with their size in a unit common to the table.
_MASS = {"g": 1, "gm": 1, "gms": 1, "gram": 1, "grams": 1, "mg": 1e-3, "kg": 1e3, "t": 1e6, "oz": POUND_G / 16}
_MASS |= dict.fromkeys(("lb", "lbs", "lbm", "lbf"), POUND_G)
_MASS |= {"gr": 1, "grm": 1, "grammes": 1, "kgs": 1e3, "pounds": POUND_G}
_MASS |= dict.fromkeys(("kgf", "kilogram", "kilograms"), 1e3) | dict.fromkeys(("tonne", "tonnes"), 1e6) | {"gf": 1}
# Weights, by the gravity that makes water weigh 9.81 kN/m³, so that 18 N in a litre is 18 kN/m³.
_WEIGHT = dict.fromkeys(("n", "newton", "newtons"), 1e3 / WATER_UNIT_WEIGHT_KN_M3)
_WEIGHT |= {"kn": 1e6 / WATER_UNIT_WEIGHT_KN_M3}
_MASS |= _WEIGHT
_LENGTH = {"mm": 1, "cm": 10, "m": 1e3, "um": 1e-3, "micron": 1e-3, "microns": 1e-3, "km": 1e6}
_LENGTH |= dict.fromkeys(("in", '"', "inch", "inches"), 25.4) | dict.fromkeys(("ft", "'", "feet"), 304.8)
_LENGTH |= dict.fromkeys(("metres", "meters"), 1e3) | dict.fromkeys(("u", "mic", "micrometres", "micrometers"), 1e-3)
_LENGTH |= dict.fromkeys(("metre", "meter"), 1e3)
_AREA = {"mm2": 0.01, "cm2": 1, "m2": 1e4, "in2": 6.4516, "ft2": 929.0304}
_AREA |= {f"sq{unit[:-1]}": size for unit, size in _AREA.items()}
_VOLUME = {"cm3": 1, "cc": 1, "ml": 1, "mm3": 1e-3, "l": 1e3, "m3": 1e6, "in3": 16.387064}
_VOLUME |= dict.fromkeys(("ft3", "cf", "cuft"), 28316.846592) | dict.fromkeys(("yd3", "cy"), 764554.857984)
_VOLUME |= {f"cu{unit[:-1]}": size for unit, size in _VOLUME.items() if unit.endswith("3")}
_VOLUME |= dict.fromkeys(("litre", "litres", "liter", "liters", "lit", "ltr", "dm3"), 1e3)
_DENSITY = dict.fromkeys(("mg/m3", "g/cm3", "g/cc", "g/ml", "gm/cc", "t/m3"), 1.0) | {"kg/m3": 1e-3}
_DENSITY |= dict.fromkeys(("pcf", "lb/ft3", "lbf/ft3"), PCF_MG_M3) | {"kn/m3": 1 / WATER_UNIT_WEIGHT_KN_M3}
_DENSITY |= {  # any mass or weight over any volume: N/mm³, tonne/cum, kg/litre
    f"{mass}/{volume}": _MASS[mass] / _VOLUME[volume]
    for mass in ("g", "gm", "kg", "kgf", "t", "tonne", "tonnes", "n", "kn")
    for volume in ("mm3", "cm3", "cc", "litre", "m3", "cum")
    if f"{mass}/{volume}" not in _DENSITY
}
_ENERGY = {"j": 1, "nm": 1, "kj": 1e3, "ftlb": 1.3558179483, "ftlbf": 1.3558179483}
_ENERGY |= {"knm": 1e3, "kgfm": GRAVITY, "kgm": GRAVITY, "kgfcm": GRAVITY / 100, "kgcm": GRAVITY / 100}
_EFFORT = {"kj/m3": 1, "knm/m3": 1, "j/m3": 1e-3, "ftlbf/ft3": 0.04788025898, "ftlb/ft3": 0.04788025898}
_EFFORT |= {"nm/m3": 1e-3, "kgfm/m3": GRAVITY / 1e3, "kgm/m3": GRAVITY / 1e3}
_TIME = {"min": 1, "mins": 1, "minutes": 1, "s": 1 / 60, "sec": 1 / 60, "h": 60, "hr": 60, "hrs": 60, "hours": 60}
_TIME |= {"minute": 1, "secs": 1 / 60, "seconds": 1 / 60, "hour": 60}

_LBF_N = POUND_G / 1000 * GRAVITY
_YEAR_S = 365.25 * 24 * 3600
_FORCE = {"n": 1, "kn": 1e3, "megan": 1e6, "millin": 1e-3, "kgf": GRAVITY, "kip": 1e3 * _LBF_N}
_FORCE |= dict.fromkeys(("lbf", "lb", "lbs"), _LBF_N)
_PSF_KPA = _LBF_N / FOOT_M**2 / 1e3
_STRESS = {"kpa": 1, "kn/m2": 1, "pa": 1e-3, "n/m2": 1e-3, "mpa": 1e3, "megan/m2": 1e3, "n/mm2": 1e3}
_STRESS |= {"psf": _PSF_KPA, "psi": 144 * _PSF_KPA, "ksf": 1e3 * _PSF_KPA, "tsf": 2e3 * _PSF_KPA}
_STRESS |= dict.fromkeys(("kgf/cm2", "kg/cm2"), 10 * GRAVITY)
_STRESS |= {"bar": 100, "lbf/in2": _STRESS["psi"], "lb/in2": _STRESS["psi"], "lbf/ft2": _PSF_KPA, "lb/ft2": _PSF_KPA}
_TORQUE = {"nm": 1, "nmm": 1e-3, "ncm": 1e-2, "millinm": 1e-3, "kgfm": GRAVITY}
_TORQUE |= dict.fromkeys(("kgfcm", "kgcm"), GRAVITY / 100)
_TORQUE |= dict.fromkeys(("lbfin", "inlbf", "lbin", "inlb"), _LBF_N * 0.0254)
_TORQUE |= dict.fromkeys(("lbfft", "ftlbf", "lbft", "ftlb"), _LBF_N * FOOT_M)
_ANGLE = {"": 1.0, "deg": 1, "degree": 1, "degrees": 1}  # `spelling` drops the degree sign
_RING = {f"{force}/{per}": size for force, size in (_FORCE | {"kg": GRAVITY}).items() for per in ("div", "division")}
_SPRING = {f"{torque}/{per}": size for torque, size in _TORQUE.items() for per in _ANGLE}
_PER_BLOW = {f"{length}/blow": _LENGTH[length] for length in ("mm", "cm", "in")}
_RING |= {"nperdivision": 1}  # as a reading's own name ends, where it heads a column
_SPRING |= {"nmperdegree": 1}
_PER_BLOW |= {"mmperblow": 1}
_SPEED = {"m/s": 1, "cm/s": 1e-2, "mm/s": 1e-3, "mm/min": 1e-3 / 60, "in/min": 0.0254 / 60}
_SPEED |= {"m/sec": 1, "cm/sec": 1e-2, "mm/sec": 1e-3, "ft/s": FOOT_M, "ft/sec": FOOT_M}
_SPEED |= {"m/day": 1 / 86_400, "ft/day": FOOT_M / 86_400}
_DIFFUSIVITY = {"m2/yr": 1, "m2/year": 1, "m2/s": _YEAR_S, "cm2/s": 1e-4 * _YEAR_S, "mm2/min": 1e-6 * _YEAR_S / 60}
_DIFFUSIVITY |= {"ft2/yr": FOOT_M**2, "ft2/day": FOOT_M**2 * 365.25}
_DIFFUSIVITY |= {"in2/min": 25.4**2 * _DIFFUSIVITY["mm2/min"], "cm2/min": 100 * _DIFFUSIVITY["mm2/min"]}
_COMPRESSIBILITY = {"m2/megan": 1, "m2/kn": 1e3}
_COMPRESSIBILITY |= {  # each is the inverse of a unit of stress
    unit: 1e3 / _STRESS[stress]
    for unit, stress in {"in2/lbf": "psi", "ft2/kip": "ksf", "ft2/ton": "tsf", "cm2/kgf": "kgf/cm2"}.items()
}


class Dimension(Enum):
    NUMBER = "a pure number"
    MASS = "a mass"
    LENGTH = "a length"
    AREA = "an area"
    VOLUME = "a volume"
    DENSITY = "a density"
    PERCENT = "a percentage"
    DURATION = "a duration"
    TEMPERATURE = "a temperature"
    ENERGY = "an energy"
    ENERGY_PER_VOLUME = "an energy per volume"
    VOLUME_PER_VOLUME = "a volume per volume"
    PER_VOLUME = "an amount per volume"
    FORCE = "a force"
    STRESS = "a stress"
    ANGLE = "an angle"
    TORQUE = "a torque"
    FORCE_PER_DIVISION = "a force per division"
    TORQUE_PER_DEGREE = "a torque per degree"
    LENGTH_PER_BLOW = "a length per blow"
    SPEED = "a speed"
    DIFFUSIVITY = "a coefficient of consolidation"
    COMPRESSIBILITY = "a compressibility"


# Each dimension's spellings, and the symbol of each ending that a name of it may have.
_UNITS: dict[Dimension, tuple[dict[str, float], dict[str, str]]] = {
    Dimension.MASS: (_MASS, {"_g": "g", "_kg": "kg"}),
    Dimension.LENGTH: (_LENGTH, {"_mm": "mm", "_cm": "cm", "_m": "m"}),
    Dimension.AREA: (_AREA, {"_cm2": "cm²", "_m2": "m²"}),
    Dimension.VOLUME: (_VOLUME, {"_mm3": "mm³", "_cm3": "cm³", "_m3": "m³"}),
    Dimension.DENSITY: (_DENSITY, {"_mg_m3": "Mg/m³", "_kn_m3": "kN/m³"}),
    Dimension.PERCENT: ({"%": 1, "pct": 1}, {"_pct": "%"}),
    Dimension.DURATION: (_TIME, {"_min": "min", "_s": "s"}),
    Dimension.TEMPERATURE: ({"c": 1, "degc": 1, "oc": 1, "celsius": 1}, {"_c": "°C"}),
    Dimension.ENERGY: (_ENERGY, {"_j": "J"}),
    Dimension.ENERGY_PER_VOLUME: (_EFFORT, {"_kj_m3": "kJ/m³"}),
    Dimension.VOLUME_PER_VOLUME: ({"l/m3": 1}, {"_l_m3": "L/m³"}),
    Dimension.PER_VOLUME: ({"perm3": 1, "peryd3": _VOLUME["m3"] / _VOLUME["yd3"]}, {"_per_cubic_metre": "per m³"}),
    Dimension.FORCE: (_FORCE, {"_n": "N", "_kn": "kN"}),
    Dimension.STRESS: (_STRESS, {"_kpa": "kPa", "_mpa": "MPa", "_kn_m2": "kN/m²"}),
    Dimension.ANGLE: (_ANGLE, {"_deg": "°"}),
    Dimension.TORQUE: (_TORQUE, {"_nm": "N·m"}),
    Dimension.FORCE_PER_DIVISION: (_RING, {"_n_per_division": "N/div"}),
    Dimension.TORQUE_PER_DEGREE: (_SPRING, {"_nm_per_degree": "N·m/deg"}),
    Dimension.LENGTH_PER_BLOW: (_PER_BLOW, {"_mm_per_blow": "mm/blow"}),
    Dimension.SPEED: (_SPEED, {"_m_s": "m/s", "_mm_min": "mm/min"}),
    Dimension.DIFFUSIVITY: (_DIFFUSIVITY, {"_m2_yr": "m²/yr"}),
    Dimension.COMPRESSIBILITY: (_COMPRESSIBILITY, {"_m2_mn": "m²/MN"}),
}
_ENDINGS = {ending: dimension for dimension, (_, symbols) in _UNITS.items() for ending in symbols}
# Words that can only be part of a unit where they end a name.
_UNIT_WORDS = {word for ending in _ENDINGS for word in ending.split("_")} - {"", "per", "cubic", "metre"}
_UNIT_WORDS |= {"psi", "psf", "tsf", "pcf", "lb", "lbf", "ft", "ft2", "ft3", "mm2", "mm3", "ml", "pa", "sec", "hr", "h"}
_PREFIXED = re.compile(r"(?<![A-Za-z])(?:(M)(?=N(?![a-z]))|m(?=N(?![a-z])|Pa))")
_FAHRENHEIT = ("f", "degf")
# There they mean a number, as of blows; cumulative; and a temperature as often as an angle.
_WORDS_IN_HEADINGS = ("n", "cum", *_ANGLE)
_FOLD = str.maketrans(
    {"³": "3", "²": "2", "µ": "u", "μ": "u", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'"}
    | dict.fromkeys(" .^·°º-")
)


def spelling(unit: str) -> str:
    """Fold the ways a unit is written into one: "Mg/m³" and "mg/m^3" are the same. MN and mN are not."""
    return _PREFIXED.sub(lambda prefix: "mega" if prefix[1] else "milli", unit).translate(_FOLD).lower()


@lru_cache(maxsize=4096)
def ending_of(name: str) -> str:
    """Return the longest ending that fits: a density's name also ends in "_m3"."""
    return max((ending for ending in _ENDINGS if name.endswith(ending)), key=len, default="")


def dimension_of(name: str) -> Dimension:
    return _ENDINGS.get(ending_of(name), Dimension.NUMBER)


def _dimension(name: str) -> tuple[str, dict[str, float]]:
    if not (ending := ending_of(name)):
        return "", {}
    sizes, symbols = _UNITS[_ENDINGS[ending]]
    return symbols[ending], sizes


def require_known_unit(name: str) -> None:
    """Raise TypeError for a name that ends in a unit, or in a longer one, that would be taken for something else."""
    stem = name.removesuffix(ending_of(name)).split("_")
    if len(stem) > 1 and stem[-1] in _UNIT_WORDS:
        raise TypeError(f'"{name}" ends in a unit that GeoLab does not know. Its endings are {", ".join(_ENDINGS)}.')


def unit_of(name: str) -> str:
    """Return the unit that the quantity called `name` is stored in; "" for a pure number."""
    return _dimension(name)[0]


def unit_sizes(name: str) -> dict[str, float]:
    """Return, by its `spelling`, the size of each unit that fits the quantity called `name`, in that one's own unit."""
    own, sizes = _dimension(name)
    return {given: size / sizes[spelling(own)] for given, size in sizes.items()}


def is_unit(text: str) -> bool:
    """Whether text that stands alone, as in a heading, is a unit."""
    given = spelling(text)
    if given in _WORDS_IN_HEADINGS:
        return False
    return given in _FAHRENHEIT or any(given in sizes for sizes, _ in _UNITS.values())


def is_weight(unit: str) -> bool:
    """Whether the unit is newtons or kilonewtons, which make a mass only by a value of gravity."""
    return spelling(unit) in _WEIGHT


def convert(value: float, unit: str, name: str) -> float:
    """Return `value`, given in `unit`, in the unit of the quantity called `name`."""
    own, sizes = _dimension(name)
    given = "t" if unit.strip() == "Mg" else spelling(unit)  # only its capital tells a megagram from a milligram
    if own == "°C" and given in _FAHRENHEIT:
        return (value - 32) / 1.8
    if given not in sizes:
        wanted = f"Give it in {own} or a unit of the same sort." if own else "This is a plain number."
        raise ValueError(f'The unit "{unit}" does not fit here. {wanted}')
    size = sizes[given] / sizes[spelling(own)]
    return value if size == 1 else float(f"{value * size:.14g}")
