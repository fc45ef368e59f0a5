"""The plasticity of a fine soil: its indices, and the two lines of its chart."""


def a_line(liquid_limit: float) -> float:
    """Return the plasticity index that divides clays from silts, PI = 0.73 (LL − 20), by ASTM D2487."""
    return 0.73 * (liquid_limit - 20)


def u_line(liquid_limit: float) -> float:
    """Return about the highest plasticity index that natural soils reach, PI = 0.9 (LL − 8), by ASTM D2487."""
    return 0.9 * (liquid_limit - 8)


def one_point_liquid_limit(water_pct: float, blows: float, exponent: float = 0.121) -> float:
    """Return LL = w (N / 25)^exponent, from one closure of the cup's groove.

    ASTM D4318 takes 0.121 and 20 to 30 blows. BS 1377-2 takes 0.092.
    """
    return float(water_pct * (blows / 25) ** exponent)


def liquidity_index(water_pct: float, plastic_limit: float, plasticity_index: float) -> float:
    """Return LI = (w − PL) / PI: 0 at the plastic limit and 1 at the liquid limit.

    The water content is that of the part passing 425 µm, as the limits are.
    """
    return (water_pct - plastic_limit) / plasticity_index


def consistency_index(water_pct: float, liquid_limit: float, plasticity_index: float) -> float:
    """Return Ic = (LL − w) / PI, which is 1 − LI."""
    return (liquid_limit - water_pct) / plasticity_index


def activity(plasticity_index: float, clay_pct: float) -> float:
    """Return Skempton's (1953) activity, PI over the percentage finer than 2 µm in the part passing 425 µm."""
    return plasticity_index / clay_pct
