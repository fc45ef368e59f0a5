"""What all of a laboratory's projects have in common. Pages that belong to no project follow it."""

from dataclasses import dataclass

from apps.domain.measures.shown_units import is_us
from apps.domain.measures.spelling import US_STANDARDS

from .models import Project


@dataclass(frozen=True)
class HouseStyle:
    """Each is blank while there is no project, and where the projects differ."""

    standard: str
    units: str
    us_units: str  # a US system, if every project has one. They differ only in their unit of stress
    dialect: str  # a US standard, if every project has one


def house_style() -> HouseStyle:
    pairs = list(Project.objects.order_by().values_list("standard", "units").distinct())
    standards, systems = sorted({standard for standard, _ in pairs}), sorted({units for _, units in pairs})
    return HouseStyle(
        standard=standards[0] if len(standards) == 1 else "",
        units=systems[0] if len(systems) == 1 else "",
        us_units=systems[0] if pairs and all(map(is_us, systems)) else "",
        dialect=standards[0] if pairs and set(standards) <= set(US_STANDARDS) else "",
    )
