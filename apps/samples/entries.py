"""Reading a sample's depths as people type them."""

from apps.domain.measures.position import read_length


def read_depth(text: str, units: str) -> float:
    """Return metres. A bare number is in the unit that a project with these `units` shows."""
    return read_length(text, "depth_m", units)
