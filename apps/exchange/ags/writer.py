"""Writing rows as a valid AGS4 file: plain ASCII, with its types, units and abbreviations declared."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from apps.domain.measures.rounding import figures
from apps.domain.measures.scientific import is_scientific

from ..findings import Findings, quoted
from .dictionary import Heading, dictionary

Fields = dict[str, str]

_ORDER = ("PROJ", "TRAN", "ABBR", "DICT", "TYPE", "UNIT", "LOCA", "SAMP")
_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?(E-?\d+)?", re.IGNORECASE)
_RESULTS_AS_REPORTED = ("GCHM_RESL",)  # such as <0.01, which gives the column the type XN
_SPELT = str.maketrans(
    {"µ": "u", "μ": "u", "°": "deg", "±": "+/-", "×": "x", "≤": "<=", "≥": ">=", "£": "GBP", "€": "EUR", "⁄": "/"}
    | {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "œ": "oe", "ł": "l", "Ł": "L", "ρ": "rho", "·": "."}
    | dict.fromkeys("‘’′´", "'")
    | dict.fromkeys("“”″", '"')
    | dict.fromkeys("–—−‐‑", "-")
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "φ": "phi", "σ": "sigma"}
)


def as_ascii(text: str) -> str:
    """Return the nearest text that one field can hold."""
    if not (text.isascii() and text.isprintable()):
        letters = unicodedata.normalize("NFKD", text.translate(_SPELT)).translate(_SPELT)
        text = "".join(char for char in letters if not unicodedata.combining(char))
        text = re.sub(r"[^ -~]", "?", re.sub(r" ?[^\S ]\s*", " ", text))
    # Checkers take a bar after a comma, and a comma before the closing quote, for faults of quoting.
    text = text.strip().replace(",|", ", |")
    return f"{text} " if text == "," or text.endswith('",') else text


class Writer:
    def __init__(self, abbreviations: Mapping[str, str], findings: Findings) -> None:
        self.abbreviations, self.findings = abbreviations, findings
        self.groups: defaultdict[str, list[Fields]] = defaultdict(list)
        self._keys: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)

    def add(self, group: str, row: Mapping[str, str], of: str, *, vary: str = "") -> Fields:
        """Add a row, and return it as written. If its keys are taken, the field `vary` gets a suffix."""
        described, written = dictionary().groups[group], {}
        for heading, text in row.items():
            about = described[heading]
            written[heading] = as_ascii(text)
            may_be_words = about.type == "XN" or text == "NP" or (about.type.endswith("SCI") and text[:1] in "<>")
            may_be_words |= heading in _RESULTS_AS_REPORTED
            if text and about.is_number and not may_be_words and not _NUMBER.fullmatch(text):
                self.findings.warn("value_changed", f"{of}: {heading} {quoted(text)} is no number, and was left blank.")
                written[heading] = ""
            elif about.is_number and is_scientific(text):
                written[heading] = text.upper()
            elif written[heading] != text.strip():
                message = f"{of}: {heading} was rewritten as one line of ASCII: {quoted(written[heading])}."
                self.findings.warn("value_changed", message)
        if vary:
            self._make_unique(group, written, vary, of)
        self.groups[group].append(written)
        return written

    def _make_unique(self, group: str, row: Fields, vary: str, of: str) -> None:
        headings = [name for name, about in dictionary().groups[group].items() if about.is_key]
        taken, given, count = self._keys[group], row.get(vary, ""), 1
        while (key := tuple(row.get(heading, "") for heading in headings)) in taken:
            count += 1
            row[vary] = f"{given}({count})"
        taken.add(key)
        if count > 1:
            self.findings.warn("value_changed", f"{of}: {vary} became {quoted(row[vary])}, as keys must be unique.")

    def content(self) -> bytes:
        columns = self._columns(list(self.groups))
        self._define(columns)
        columns |= self._columns(["DICT"])
        self._declare(columns)
        columns |= self._columns(["ABBR", "TYPE", "UNIT"])
        names = sorted(columns, key=lambda name: (_ORDER.index(name) if name in _ORDER else len(_ORDER), name))
        return b"\r\n".join("".join(self._lines(name, columns[name])).encode("ascii") for name in names)

    def _columns(self, groups: list[str]) -> dict[str, dict[str, Heading]]:
        """Return each group's keys and headings in use. A heading has one type throughout: that of its values."""
        values: defaultdict[str, set[str]] = defaultdict(set)
        used = set()
        for group in groups:
            for row in self.groups[group]:
                for heading, text in row.items():
                    if text:
                        values[heading].add(text)
                        used.add((group, heading))
        shared_id = "SAMP" in groups and len(values["SAMP_ID"]) < sum(bool(r["SAMP_ID"]) for r in self.groups["SAMP"])
        if shared_id:
            self.findings.warn("shared_id", "Samples share a SAMP_ID. It is kept as received, and typed as text.")
        return {
            group: {
                heading: replace(
                    about,
                    type="X" if shared_id and heading == "SAMP_ID" else _type_of(about, values[heading]),
                    unit="yyyy-mm-dd" if about.type == "DT" else about.unit,
                )
                for heading, about in dictionary().groups[group].items()
                if about.is_key or (group, heading) in used
            }
            for group in groups
            if self.groups[group]
        }

    def _define(self, columns: Mapping[str, Mapping[str, Heading]]) -> None:
        self.groups["DICT"] = [
            {"DICT_TYPE": "HEADING", "DICT_GRP": group, "DICT_HDNG": heading, "DICT_STAT": "OTHER"}
            | {"DICT_DTYP": about.type, "DICT_DESC": about.description, "DICT_UNIT": about.unit}
            for group, headings in columns.items()
            for heading, about in headings.items()
            if about.is_added
        ]

    def _declare(self, columns: Mapping[str, Mapping[str, Heading]]) -> None:
        standard = dictionary()
        every = [(group, heading, about) for group, each in columns.items() for heading, about in each.items()]
        codes = {
            (heading, code)
            for group, heading, about in every
            if about.type == "PA"
            for text in {row.get(heading, "") for row in self.groups[group]}
            for code in text.split("+")
            if code
        }
        if not codes and any(about.type == "PA" for *_, about in every):
            codes = {("SAMP_TYPE", "B")}  # a column of codes, even an empty one, calls for the group
        for heading, code in sorted(codes):
            meaning = self.abbreviations.get(f"{heading} {code}") or standard.abbreviations.get((heading, code), code)
            row = {"ABBR_HDNG": heading, "ABBR_CODE": code, "ABBR_DESC": as_ascii(meaning) or "Not described"}
            self.groups["ABBR"].append(row)
        for type_ in sorted({"X", *(about.type for *_, about in every)}):
            meaning = standard.types.get(type_) or f"Value; {type_.removesuffix('DP')} decimal places"
            self.groups["TYPE"].append({"TYPE_TYPE": type_, "TYPE_DESC": as_ascii(meaning)})
        units = {about.unit for *_, about in every}
        for group, heading, about in every:
            if about.type == "PU":  # a column that holds units
                units |= {row.get(heading, "") for row in self.groups[group]}
        for unit in sorted(units - {""}):
            self.groups["UNIT"].append({"UNIT_UNIT": unit, "UNIT_DESC": as_ascii(standard.units.get(unit, unit))})

    def _lines(self, group: str, columns: Mapping[str, Heading]) -> Iterator[str]:
        yield _line("GROUP", group)
        yield _line("HEADING", *columns)
        yield _line("UNIT", *(about.unit for about in columns.values()))
        yield _line("TYPE", *(about.type for about in columns.values()))
        for row in self.groups[group]:
            yield _line("DATA", *(row.get(heading, "") for heading in columns))


def _line(*fields: str) -> str:
    return ",".join('"' + field.replace('"', '""') + '"' for field in fields) + "\r\n"


def _type_of(about: Heading, values: set[str]) -> str:
    """Return the dictionary's type if the values have it. They are never padded or rounded to fit."""
    if not about.is_number or about.type == "XN" or not values:
        return about.type
    numbers = [_NUMBER.fullmatch(text) for text in values]
    if not all(numbers):
        return "XN"
    if about.type.endswith("SF") and all(figures(int(about.type[:-2]))(float(text)) == text for text in values):
        return about.type
    places = {len(number[1] or "") for number in numbers if number}
    if any(with_exponent := [bool(number and number[2]) for number in numbers]):
        return f"{places.pop()}SCI" if all(with_exponent) and len(places) == 1 and 0 not in places else "U"
    return f"{places.pop()}DP" if len(places) == 1 and about.type != "U" else "U"
