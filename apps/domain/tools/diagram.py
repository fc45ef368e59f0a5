"""The three-phase diagram, as SVG."""

from collections.abc import Mapping

from ..measures.rounding import figures, nearest
from ..measures.shown_units import is_us
from ..measures.units import PCF_MG_M3, convert

_TOP, _HEIGHT, _LEFT, _WIDTH, _LINE = 30, 200, 115, 110, 16
_FILLS = {"Air": "#eef1f4", "Water": "#9ccbee", "Solids": "#cdb08a"}


def phase_diagram(results: Mapping[str, float | None] | None, units: str = "mg_m3") -> str:
    """Draw the phase solver's results, for a unit volume when they have no size; "" unless such a soil is possible.

    Only numbers go into it, so it is safe to put in a page as it is.
    """
    results = results or {}
    porosity, air, dry, bulk = (
        results.get(name) for name in ("porosity_pct", "air_voids_pct", "dry_density_mg_m3", "bulk_density_mg_m3")
    )
    if porosity is None or air is None or dry is None or bulk is None or air < -0.05:
        return ""
    shares = {"Air": max(air, 0) / 100, "Water": (porosity - air) / 100, "Solids": 1 - porosity / 100}
    densities = {"Air": 0.0, "Water": bulk - dry, "Solids": dry}
    size = results.get("volume_cm3")
    volume_unit, mass_unit, text = ("cm³", "g", figures(4)) if size else ("m³", "Mg", nearest("0.001"))
    if is_us(units):
        volume_unit, mass_unit, text = "ft³", "lb", figures(4)
        size = size and size / convert(1, "ft³", "volume_cm3")
    whole, per_volume = size or 1.0, 1 / PCF_MG_M3 if is_us(units) else 1
    right, bottom = _LEFT + _WIDTH, _TOP + _HEIGHT

    def amounts(share: float, density: float) -> tuple[str, str]:
        return f"{text(share * whole)} {volume_unit}", f"{text(density * per_volume * whole)} {mass_unit}"

    def row(y: float, volume: str, middle: str, mass: str, weight: str = "normal") -> str:
        return (
            f'<g font-weight="{weight}"><text x="{_LEFT - 10}" y="{y:.1f}" text-anchor="end">{volume}</text>'
            f'<text x="{_LEFT + _WIDTH / 2}" y="{y:.1f}" text-anchor="middle"'
            f' fill="{"#1b1f24" if middle in _FILLS else "currentColor"}">{middle}</text>'
            f'<text x="{right + 10}" y="{y:.1f}">{mass}</text></g>'
        )

    blocks, rows, top, last = [], [row(_TOP - 12, "Volume", "", "Mass", "bold")], float(_TOP), _TOP - _LINE / 2
    for name, share in shares.items():
        height = share * _HEIGHT
        blocks.append(
            f'<rect x="{_LEFT}" y="{top:.1f}" width="{_WIDTH}" height="{height:.1f}"'
            f' fill="{_FILLS[name]}" stroke="#59636e"/>'
        )
        last = max(top + height / 2, last + _LINE)  # a thin layer's figures must not cover the next one's
        if share:
            volume, mass = amounts(share, densities[name])
            rows.append(row(last + 4, volume, name if height >= _LINE else "", mass))
        top += height
    volume, mass = amounts(1, bulk)
    rows.append(row(bottom + 22, volume, "Total", mass, "bold"))
    spoken = ", ".join(f"{name.lower()} {100 * share:.1f} %" for name, share in shares.items())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="phase-diagram" viewBox="0 0 340 262" width="340" role="img"'
        f' aria-label="Phases by volume: {spoken}" font-size="13" fill="currentColor">{"".join(blocks + rows)}</svg>'
    )
