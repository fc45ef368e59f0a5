"""A specimen's dry mass: weighed oven-dry, or worked out from a moist mass and a tin."""

from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..measures.rounding import plain

_AGREEMENT = 0.005


def dry_mass_of(tin: Tin, dry_g: float | None, moist_g: float | None, sheet: Sheet, path: str = "") -> float | None:
    at = f"{path}." if path else ""
    key = f"{at}dry_mass_g"
    if moist_g is None:
        if dry_g is None:
            sheet.incomplete("Enter the specimen's dry mass, or its mass as weighed and its water content.", key)
        elif tin.has_water_readings and water_content_of(tin, sheet, path):
            message = "The water content is not applied, because the mass was entered as oven-dry."
            sheet.warn("inconsistent", message, key)
        return dry_g
    if dry_g is not None and not tin.has_water_readings:
        if dry_g > moist_g:
            sheet.refuse(key, f"The dry mass {plain(dry_g)} g is above the mass before drying, {plain(moist_g)} g.")
            return None
        return dry_g
    if (w := water_content_of(tin, sheet, path)) is None:
        return dry_g
    found = moist_g / (1 + w / 100)
    if dry_g is None:
        return sheet.cell(key, sheet.step(key, "Dry mass", "{m} / (1 + {w}/100)", found, m=moist_g, w=w))
    if abs(found - dry_g) > _AGREEMENT * dry_g:
        message = f"The water content gives a dry mass of {found:.2f} g. The typed {plain(dry_g)} g is used."
        sheet.warn("inconsistent", message, key)
    return dry_g
