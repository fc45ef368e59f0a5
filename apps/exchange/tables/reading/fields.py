"""What a column can be matched to. A kind's fields derive from its declaration."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import ReadingSpec
from apps.domain.measures.units import shown_unit, unit_of
from apps.domain.presentation.tree import Branch, Cell, Place, Table, locate, readings_tree, walk
from apps.domain.registry import EQUIPMENT_TYPES, KINDS


@dataclass(frozen=True, eq=False)
class Field:
    """`path` is a reading's, without a row's number. One that starts with @ is about the record, not a reading."""

    path: str
    label: str
    names: tuple[str, ...] = ()  # what else its column may be called
    type: str = "text"  # or number, choice, flag, date or time
    unit: str = ""  # of a bare number
    table: str = ""
    table_label: str = ""
    choices: Mapping[Any, str] = field(default_factory=dict)
    rare: bool = False  # left out of templates
    rare_table: bool = False
    derived: bool = False  # the sheet can work it out from other readings
    equipment: str = ""
    stands_for: tuple[str, ...] = ()  # it is read only from a table that has none of these
    specimens: str = ""  # the table of specimens that it lies in, or in one of whose own tables
    row_label: str = ""  # what one of those specimens is called

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2].removeprefix("@")

    @property
    def column(self) -> str:
        """Its path within a row of its table."""
        return self.path.removeprefix(f"{self.table}.")

    @property
    def every_name(self) -> tuple[str, ...]:
        return (self.path.removeprefix("@"), self.label, self.heading, *self.names)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


Fields = tuple[Field, ...]

_SAMPLE_NAMES = (
    "sample", "sample id", "sample no", "sample name", "sample ref", "sample reference", "reference", "ref",
    "client's reference", "client ref", "samp ref", "samp id", "field id", "sample code", "sample label",
)  # fmt: skip
_LOCATION = Field(
    "@location", "Location",
    ("location id", "borehole", "bh", "boring", "hole", "trial pit", "test pit", "pit", "loca id", "exploratory hole"),
)  # fmt: skip
_REMARKS = Field("@remarks", "Remarks", ("comments", "notes"))
_DEPTH_NAMES = ("depth", "top", "from", "depth from", "samp top", "sample depth", "sample top", "start depth")
# The limit that a row of an Atterberg table belongs to, and the set that a tin or bottle belongs to.
PART, ITEM_SET = "@part", "@set"
SPECIMEN = "@specimen"  # the specimen or stage that a row belongs to
_WET_SOIL = ("wet soil", "net wet soil", "net wet mass")
_DENSITIES = ("mould_and_soil_g", "bulk_density_mg_m3", "dry_density_mg_m3")
# What some sheets give in place of a reading: its name, label and other names, and the readings that make it needless.
_STAND_INS = (
    ("cumulative_g", "Cumulative retained",
     ("cumulative mass", "cumulative mass retained", "cumulative soil retained"), ("retained_g",)),
    ("cumulative_pct", "Cumulative retained", ("total retained",), ("passing_pct",)),
    ("compacted_g", "Soil without the mould", (*_WET_SOIL, "soil mass", "net soil mass"), _DENSITIES),
    ("net_wet_g", "Wet soil alone", _WET_SOIL, ("wet_g",)),
    ("net_dry_g", "Dry soil alone", ("dry soil", "net dry soil", "net dry mass"), ("dry_g",)),
)  # fmt: skip
# What some sheets give beside the readings, from which one is worked out: its path, label and other names.
_HOLE = (
    ("bucket_and_soil_g", "Bucket + soil from the hole",
     ("wet soil from hole and bucket", "wet soil from hole and tin", "soil from hole and tin", "bucket and wet soil",
      "bucket and soil", "excavated soil and bucket", "excavated soil and tin")),
    ("bucket_g", "Bucket", ("empty bucket",)),
)  # fmt: skip
_MOULD = (
    ("mould_diameter_mm", "Mould diameter", ("internal diameter of mould", "inside diameter of mould")),
    ("mould_height_mm", "Mould height", ("internal height of mould", "length of mould")),
)
_SOURCES: dict[str, tuple[tuple[str, str, tuple[str, ...]], ...]] = {
    "sand_cone": _HOLE,
    "rubber_balloon": _HOLE,
    "specific_gravity": (
        ("trials.tare_g", "Tin mass", ("empty tin",)),
        ("trials.wet_g", "Tin + wet soil", ("tin and air dry soil",)),
        ("trials.dry_g", "Tin + dry soil", ()),
    ),
}


def _length(path: str, label: str, names: tuple[str, ...], units: str) -> Field:
    return Field(path, label, names, "number", shown_unit(path, units).symbol)


@cache
def sample_fields(units: str) -> Fields:
    return (
        Field("@reference", "Reference", (*_SAMPLE_NAMES, "id", "name")),
        _LOCATION,
        _length("@depth_top_m", "Top depth", _DEPTH_NAMES, units),
        _length(
            "@depth_base_m", "Base depth", ("base", "to", "bottom", "depth to", "bottom depth", "samp base"), units
        ),
        Field("@type", "Type", ("sample type", "samp type")),
        Field(
            "@sampled_on",
            "Sampled on",
            ("date", "date sampled", "sampling date", "sample date", "date taken", "sampled"),
            "date",
        ),
        Field("@received_on", "Received on", ("date received", "receipt date", "received"), "date"),
        Field("@description", "Description", ("soil description", "material", "samp desc", "visual description")),
        _REMARKS,
    )


TIN_FIELDS: Fields = (
    Field("@code", "Tin", ("tin no", "id", "no", "number", "tin code")),
    Field("@mass_g", "Tare", ("tin mass", "mass", "weight", "empty tin", "empty mass"), "number", "g"),
    Field("@calibrated_on", "Weighed on", ("date", "date weighed", "calibration date"), "date"),
    Field("@due_on", "Due on", ("due date", "next due", "expiry"), "date"),
    Field("@certificate", "Note", ("remarks", "comments")),
    Field(ITEM_SET, "Set", ("tin set", "tin tare set"), rare=True),
)


def is_weighed_in_a_mould(kind: Kind) -> bool:
    """Whether each point of the test is soil compacted into a mould, and weighed in it."""
    return locate(readings_tree(kind.readings), "points.0.mould_and_soil_g") is not None


@cache
def kind_fields(kind: str, units: str) -> Fields:
    """Return what names a test, then its readings, then its other details."""
    readings = _told_apart(list(_readings(readings_tree(KINDS[kind].readings), units)))
    has_mould = is_weighed_in_a_mould(KINDS[kind])
    paths, items = {each.path for each in readings}, {each.equipment for each in readings if each.table}
    helpers = [part for each in readings if each.type == "time" for part in _parts_of_time(each)]
    for name, label, names, needless in _STAND_INS:
        # In a mould, "wet soil" is what the mould held; elsewhere it is what the tin held.
        if not name.startswith("net_" if has_mould else "compacted_"):
            helpers += [
                replace(each, path=f"{each.table}.{name}", label=label, names=names, rare=True, stands_for=needless)
                for each in readings
                if each.table and each.column == needless[0] and each.specimens in ("", each.table)
            ]
    for path, label, others in _MOULD if has_mould else _SOURCES.get(kind, ()):
        table, _, name = path.rpartition(".")
        title = next(each.table_label for each in readings if each.table == table)
        helpers.append(Field(path, label, others, "number", unit_of(name), table, title, rare=True, stands_for=(name,)))
    if "plastic_limit_trials.tin" in paths:
        readings.insert(0, Field(PART, "Limit (LL or PL)", ("limit", "test type", "type")))
    if items & {"tin", "pycnometer"}:
        item = "tin" if "tin" in items else "pycnometer"
        helpers.append(Field(ITEM_SET, f"{EQUIPMENT_TYPES[item].label} set", (f"{item} tare set",), rare=True))
    place = (
        _length("@station_m", "Station", ("chainage", "sta"), units),
        _length("@offset_m", "Offset", (), units),
        Field("@lift", "Lift", ("layer no",)),
        _length("@elevation_m", "Elevation", ("elev", "test elevation", "reduced level"), units),
    )
    depth = _length("@depth_top_m", "Top depth", _DEPTH_NAMES[kind == "pipette" :], units)
    test_names = ("test no", "batch sample number", *(() if SPECIMEN in paths else ("specimen no",)))
    return (
        Field("@sample", "Sample", (*_SAMPLE_NAMES, "lab no", "lab id", "expt mix num", "mix")),
        replace(_LOCATION, rare=True),
        replace(depth, rare=True),
        Field("@test", "Test", test_names, rare=True),
        Field("@tested_on", "Tested on", ("date", "test date", "date tested"), "date"),
        *(place if KINDS[kind].in_place else ()),
        *readings,
        *helpers,
        _REMARKS,
    )


def _readings(top: Place[ReadingSpec], units: str) -> Iterator[Field]:
    """Yield a field for each reading that a column can hold, and one that names the specimen."""
    specimens = next((place.node for place in walk(top, into=None) if place.holds_specimens), None)
    for place in walk(top, into=Branch):
        node, trail = place.node, [each.node for each in place.trail]
        if node is specimens:
            word = node.spec.row_label
            yield Field(SPECIMEN, word, tuple(f"{word} {each}" for each in ("no", "id", "ref")), row_label=word)
        if not isinstance(node, Cell) or place.is_list or any(each.spec.engineer for each in trail):
            continue
        tables = [each for each in place.trail if isinstance(each.node, Table)]
        in_specimen = trail[0] is specimens
        # A row of a file says which specimen it belongs to, but not which of a sieve test's subsamples.
        if tables and (len(tables) > 2 if in_specimen else _holds_tables(tables[0])):
            continue
        # A table inside a group, such as a hydrometer's calibration marks, is as rare as one declared so.
        is_rare = any(each.spec.more for each in trail[:-1]) or (len(trail) > 2 and not in_specimen)
        table = tables[-1] if tables else None
        yield Field(
            place.path,
            node.label,
            # Inside a group a bare name, such as specific_gravity, would pass for the test's own.
            (place.path, *node.spec.aliases, *([node.name] if table else [])),
            node.type,
            node.unit(units).symbol,
            table=table.path if table else "",
            table_label=table.node.label if table else "",
            choices=node.choices,
            rare=node.spec.more or is_rare,
            rare_table=bool(table) and is_rare and not in_specimen,
            derived=node.can_be_derived,
            equipment=node.spec.equipment,
            specimens=trail[0].name if in_specimen else "",
            row_label=trail[0].spec.row_label,
        )


def _holds_tables(table: Place[ReadingSpec]) -> bool:
    return any(place.is_table for place in walk(table))


def _told_apart(fields: list[Field]) -> list[Field]:
    """Give readings of a specimen that share a label a heading each, so that one long table can hold them all.

    The first of a specimen's tables keeps "Load". A second has "Residual load". The specimen's own is "Specimen load".
    One in a group of the specimen's is led by the group's name: "Top after tare".
    """
    fields = [_with_its_group(each) if each.specimens and "." in each.column else each for each in fields]
    told = []
    for each in fields:
        namesakes = [other for other in fields if other.label == each.label and other is not each]
        earlier = [other for other in namesakes if fields.index(other) < fields.index(each)]
        if each.specimens and each.table == each.specimens and namesakes:
            told.append(replace(each, label=f"{each.row_label} {each.label.lower()}", names=(each.label, *each.names)))
        elif each.specimens and any(other.specimens and other.table != other.specimens for other in earlier):
            word = each.table.rpartition(".")[2].removesuffix("_rows").replace("_", " ").capitalize()
            names = (each.path, *(f"{word} {name}" for name in each.names[1:]))
            told.append(replace(each, label=f"{word} {each.label.lower()}", names=names))
        else:
            told.append(each)
    return told


def _with_its_group(reading: Field) -> Field:
    words = reading.column.rpartition(".")[0].replace("_", " ").capitalize()
    return replace(reading, label=f"{words} {reading.label.lower()}", names=(reading.path,))


def _parts_of_time(time: Field) -> Iterator[Field]:
    """Some sheets spread a moment over three columns: sampling_date, sampling_time and sampling_AM_PM."""
    for part, words, type_ in (("day", "date", "date"), ("half", "AM PM", "text")):
        names = tuple(name.replace("time", words) for name in time.names if "time" in name)
        yield replace(time, path=f"{time.path}_{part}", label=f"{time.label}: {words}", names=names, type=type_)
