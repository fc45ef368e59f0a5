"""The AGS data dictionary, as python-ags4 ships it, and the headings that GeoLab adds to it."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from ..findings import Findings
from .groups import ADDED
from .reader import read

EDITION = "4.1.1"


@dataclass(frozen=True)
class Heading:
    type: str
    unit: str
    description: str
    is_key: bool = False
    is_added: bool = False

    @property
    def is_number(self) -> bool:
        return self.type.endswith(("DP", "SF", "SCI")) or self.type in ("U", "XN")


@dataclass(frozen=True)
class Dictionary:
    groups: dict[str, dict[str, Heading]]  # in the order that a file must keep
    abbreviations: dict[tuple[str, str], str]
    units: dict[str, str]
    types: dict[str, str]


@cache
def dictionary() -> Dictionary:
    content = (files("python_ags4") / f"Standard_dictionary_v{EDITION.replace('.', '_')}.ags").read_bytes()
    rows = read(content, ("DICT", "ABBR", "UNIT", "TYPE"), Findings()).rows
    groups: dict[str, dict[str, Heading]] = {}
    for row in rows["DICT"]:
        if row["DICT_TYPE"] == "HEADING":
            heading = Heading(row["DICT_DTYP"], row["DICT_UNIT"], row["DICT_DESC"], "KEY" in row["DICT_STAT"])
            groups.setdefault(row["DICT_GRP"], {})[row["DICT_HDNG"]] = heading
    for group, added in ADDED.items():
        groups[group] |= {name: Heading(*about, is_added=True) for name, about in added.items()}
    return Dictionary(
        groups,
        {(row["ABBR_HDNG"], row["ABBR_CODE"]): row["ABBR_DESC"] for row in rows["ABBR"]},
        {row["UNIT_UNIT"]: row["UNIT_DESC"] for row in rows["UNIT"]},
        {row["TYPE_TYPE"]: row["TYPE_DESC"] for row in rows["TYPE"]},
    )
