"""What a test's columns can be matched to: its kind's declared readings, and what sheets give in their place."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import ReadingSpec
from apps.domain.measures.units import unit_of
from apps.domain.presentation.tree import Branch, Cell, Place, Table, locate, readings_tree, walk
from apps.domain.registry import EQUIPMENT_TYPES, KINDS
from apps.exchange.sheets.field import Field, Fields

from .detail_fields import ITEM_SET, PART, REMARKS, SPECIMEN, detail_fields

THREADS = "plastic_limit_trials"
DROPS = ("blows", "penetration_mm")  # what a trial of the liquid limit has, and one of the plastic limit lacks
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
    if f"{THREADS}.tin" in paths:
        readings.insert(0, Field(PART, "Limit (LL or PL)", ("limit", "test type", "type")))
    if items & {"tin", "pycnometer"}:
        item = "tin" if "tin" in items else "pycnometer"
        helpers.append(Field(ITEM_SET, f"{EQUIPMENT_TYPES[item].label} set", (f"{item} tare set",), rare=True))
    return (*detail_fields(KINDS[kind], units, has_specimens=SPECIMEN in paths), *readings, *helpers, REMARKS)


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
