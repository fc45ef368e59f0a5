"""The plasticity of a fine soil: its indices, and the two lines of its chart."""


def a_line(liquid_limit: float) -> float:
    """Return the plasticity index that divides clays from silts."""
    return 0.73 * (liquid_limit - 20)


def u_line(liquid_limit: float) -> float:
    """Return about the highest plasticity index that natural soils reach."""
    return 0.9 * (liquid_limit - 8)
