"""The AGS groups that hold results, gathered from the kinds. Import and export both go by this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.formats import SPECIMEN_KEYS, Added, Ags, ChildRows, Layers, Words
from apps.domain.calculation.outcome import Calculation
from apps.domain.registry import KINDS

from .reader import Row

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
NO_LOCATION = "UNLOCATED"  # AGS has no sample without a location
NON_PLASTIC = "NP"


@dataclass(frozen=True)
class Group:
    """What the kinds of one group share. `Ags` describes each part."""

    kinds: tuple[str, ...]  # those that it may hold; a row that names none of them is imported as the first
    figures: Mapping[str, str]
    added: Mapping[str, Added] = field(default_factory=dict)
    keys: tuple[str, ...] = SPECIMEN_KEYS
    points: ChildRows | None = None
    marks: Mapping[str, str] = field(default_factory=dict)
    named: Mapping[str, Words] = field(default_factory=dict)  # by kind
    forms: Mapping[str, Ags] = field(default_factory=dict)  # by kind: each may read the headings as other results
    layers: Layers | None = None

    @property
    def by_location(self) -> bool:
        """Whether its tests are made in the ground, so that AGS gives them a location and a depth but no sample."""
        return "SPEC_REF" not in self.keys

    def holds(self, row: Row) -> bool:
        """Whether a row is of our test. A group such as GCHM holds many that GeoLab lacks."""
        return has_marks(row, self.marks)


def has_marks(row: Row, marks: Mapping[str, str]) -> bool:
    return all(row[heading].casefold() == text.casefold() for heading, text in marks.items())


def groups_of(kinds: Iterable[Kind]) -> dict[str, Group]:
    exported = [(kind.name, kind.ags) for kind in kinds if kind.ags]
    declared = [*exported, *((kind, other) for kind, ags in exported for other in ags.also)]
    groups = {}
    for name in dict.fromkeys(ags.group for _, ags in declared):
        sharing = [(kind, ags) for kind, ags in declared if ags.group == name]
        forms = dict(sorted(sharing, key=lambda each: not each[1].imported))
        (leader, first), *_ = forms.items()
        for kind, ags in forms.items():
            if _shape(ags) != _shape(first):
                raise TypeError(f"{kind} and {leader} share the group {name}, so they must share its keys and rows.")
        named = {kind: ags.named for kind, ags in forms.items() if ags.named}
        points = None if first.has_row_per_specimen else first.rows
        groups[name] = Group(
            tuple(forms), first.figures, first.added, first.keys, points, first.marks, named, forms, first.layers
        )
    return groups


def _shape(ags: Ags) -> tuple[object, ...]:
    return ags.keys, ags.marks, ags.rows and ags.rows.group


GROUPS = groups_of(KINDS.values())
FORMS = [ags for group in GROUPS.values() for ags in group.forms.values()]
GROUP_OF_KIND = {kind.name: kind.ags.group for kind in KINDS.values() if kind.ags}  # the one that it is exported to
IN_PLACE_TYPES = {
    kind.name: kind.ags.describe(Calculation("bs", {}, {}, {}))["IDEN_TYPE"]
    for kind in KINDS.values()
    if kind.in_place and kind.ags and kind.ags.group == "IDEN"
}
POSITION = {
    "IDEN_XCHN": ("station_m", "2DP", "m", "Chainage"),
    "IDEN_XOFF": ("offset_m", "2DP", "m", "Offset"),
    "IDEN_XLFT": ("lift", "X", "", "Layer of fill"),
    "IDEN_XLEV": ("elevation_m", "2DP", "m", "Level of the surface tested"),
    "IDEN_XE": ("easting_m", "2DP", "m", "Easting"),
    "IDEN_XN": ("northing_m", "2DP", "m", "Northing"),
}

_SAMPLE_OF_POSITION = {
    "SAMP_TOP": ("2DP", "m", "Depth to top of the sample that stands for the test"),
    "SAMP_REF": ("X", "", "Sample reference"),
    "SAMP_TYPE": ("PA", "", "Sample type"),
    "SAMP_ID": ("ID", "", "Sample unique identifier"),
}


def _added_headings() -> dict[str, dict[str, tuple[str, str, str]]]:
    found: dict[str, dict[str, tuple[str, str, str]]] = {}

    def define(group: str, added: Mapping[str, Added]) -> None:
        found.setdefault(group, {}).update({name: ("U", each.unit, each.description) for name, each in added.items()})

    for ags in FORMS:
        define(ags.group, ags.added)
        if ags.rows:
            define(ags.rows.group, ags.rows.added)
        found[ags.group][f"{ags.group}_XSTD"] = ("X", "", "Family of standards that the figures follow")
        if ags.joined_by:
            found[ags.group][f"{ags.group}_XTST"] = ("X", "", "Test that the specimen belongs to")
    found["IDEN"] |= {heading: (type_, unit, about) for heading, (_, type_, unit, about) in POSITION.items()}
    for name, group in GROUPS.items():
        if group.by_location:
            found[name] |= _SAMPLE_OF_POSITION
    return found


ADDED = _added_headings()  # the type, unit and description of each heading that an export defines in its DICT group


def figures_of(name: str, standard: str, kind: str = "") -> dict[str, str]:
    """Return the heading for each result. AGS divides a grading at 63, 2 and 0.063 mm, as only BS and ISO do."""
    form = GROUPS[name].forms[kind or GROUPS[name].kinds[0]]
    standard_headings = {result: heading for heading, result in form.figures.items()}
    added = {result: heading for heading, (result, _, _) in form.added.items()}
    return added | standard_headings if standard in ("bs", "iso") else standard_headings | added


def lab_heading(name: str) -> str:
    return f"{name}_CONT" if GROUPS[name].by_location else f"{name}_LAB"


def reference_heading(name: str) -> str:
    """Return the key that tells a test from the others at its place."""
    return f"{name}_TESN" if GROUPS[name].by_location else "SPEC_REF"
