"""The AGS groups that hold results, gathered from the kinds. Import and export both go by this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.formats import SPECIMEN_KEYS, Added, ChildRows, Words
from apps.domain.calculation.outcome import Calculation
from apps.domain.registry import KINDS

from .reader import Row

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
NO_LOCATION = "UNLOCATED"  # AGS has no sample without a location
NON_PLASTIC = "NP"


@dataclass(frozen=True)
class Group:
    """What the kinds of one group share. `Ags` describes each part."""

    kinds: tuple[str, ...]  # those exported to it; a row that names none of them is imported as the first
    figures: Mapping[str, str]
    added: Mapping[str, Added] = field(default_factory=dict)
    keys: tuple[str, ...] = SPECIMEN_KEYS
    points: ChildRows | None = None
    marks: Mapping[str, str] = field(default_factory=dict)
    named: Mapping[str, Words] = field(default_factory=dict)  # by kind

    def holds(self, row: Row) -> bool:
        """Whether a row is of our test. A group such as GCHM holds many that GeoLab lacks."""
        return all(row[heading].casefold() == text.casefold() for heading, text in self.marks.items())


def groups_of(kinds: Iterable[Kind]) -> dict[str, Group]:
    declared = {kind.name: kind.ags for kind in kinds if kind.ags}
    groups = {}
    for name in dict.fromkeys(ags.group for ags in declared.values()):
        sharing = [kind for kind, ags in declared.items() if ags.group == name]
        sharing.sort(key=lambda kind: not declared[kind].imported)
        first = declared[sharing[0]]
        for kind in sharing:
            if (declared[kind].figures, declared[kind].marks) != (first.figures, first.marks):
                raise TypeError(f"{kind} and {sharing[0]} share the group {name}, so they must share its headings.")
        named = {kind: words for kind in sharing if (words := declared[kind].named)}
        groups[name] = Group(tuple(sharing), first.figures, first.added, first.keys, first.rows, first.marks, named)
    return groups


GROUPS = groups_of(KINDS.values())
GROUP_OF_KIND = {kind: name for name, group in GROUPS.items() for kind in group.kinds}
IN_PLACE_TYPES = {
    kind.name: kind.ags.describe(Calculation("bs", {}, {}, {}))["IDEN_TYPE"]
    for kind in KINDS.values()
    if kind.in_place and kind.ags
}
POSITION = {
    "IDEN_XCHN": ("station_m", "2DP", "m", "Chainage"),
    "IDEN_XOFF": ("offset_m", "2DP", "m", "Offset"),
    "IDEN_XLFT": ("lift", "X", "", "Layer of fill"),
    "IDEN_XLEV": ("elevation_m", "2DP", "m", "Level of the surface tested"),
    "IDEN_XE": ("easting_m", "2DP", "m", "Easting"),
    "IDEN_XN": ("northing_m", "2DP", "m", "Northing"),
}

# The type, unit and description of each heading that an export defines in its DICT group.
ADDED = {
    name: {heading: ("U", unit, description) for heading, (_, unit, description) in group.added.items()}
    | {f"{name}_XSTD": ("X", "", "Family of standards that the figures follow")}
    for name, group in GROUPS.items()
}
ADDED["IDEN"] |= {heading: (type_, unit, about) for heading, (_, type_, unit, about) in POSITION.items()} | {
    "SAMP_TOP": ("2DP", "m", "Depth to top of the sample that stands for the test"),
    "SAMP_REF": ("X", "", "Sample reference"),
    "SAMP_TYPE": ("PA", "", "Sample type"),
    "SAMP_ID": ("ID", "", "Sample unique identifier"),
}


def figures_of(name: str, standard: str) -> dict[str, str]:
    """Return the heading for each result. AGS divides a grading at 63, 2 and 0.063 mm, as only BS and ISO do."""
    group = GROUPS[name]
    standard_headings = {result: heading for heading, result in group.figures.items()}
    added = {result: heading for heading, (result, _, _) in group.added.items()}
    return added | standard_headings if standard in ("bs", "iso") else standard_headings | added


def lab_heading(name: str) -> str:
    return "IDEN_CONT" if name == "IDEN" else f"{name}_LAB"
