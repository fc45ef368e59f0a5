"""Chemical results, a row of GCHM each, as tests that GeoLab does not calculate; and defined tests as such rows."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from apps.domain.calculation.definition import (
    IMPORTED,
    IMPORTED_NAME,
    LONGEST_LABEL,
    LONGEST_NAME,
    LONGEST_UNIT,
    DefinedResult,
    DefinedTest,
    new_key,
    one_line,
    slug,
)
from apps.domain.calculation.fields import LONGEST_NOTE
from apps.domain.calculation.formats import Fields
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Sheet
from apps.domain.measures.bounds import plain_digits, read_figure
from apps.domain.measures.standards import Standard

from ..findings import Findings
from .dictionary import dictionary
from .groups import GROUPS
from .reader import Document, Row
from .results import headings_read
from .values import fields
from .writer import as_ascii

GROUP = "GCHM"
# AGS requires a test type and a unit. These stand for none.
_FOR_BLANK = {"GCHM_TTYP": "UNSTATED", "GCHM_UNIT": "-"}
_VALUES = ("GCHM_RTXT", "GCHM_RESL")
_SIGNS = ("<", ">", "≤", "≥")


def is_chemistry(row: Row) -> bool:
    """Whether a row of GCHM is kept as it was written. Loss on ignition has its own kind, which takes only numbers."""
    return not GROUPS[GROUP].holds(row) or any(row[heading].startswith(_SIGNS) for heading in _VALUES)


def _says_something(text: str) -> bool:
    """A dash says nothing. Words such as "ND" and "Nil" are results here."""
    return bool(text.strip("-–— "))


def has_result(row: Row, findings: Findings) -> bool:
    if not any(_says_something(row[heading]) for heading in _VALUES):
        findings.inform("no_result", f"{row.table.name}: The row holds no result.", row.line)
        return False
    if not (row["GCHM_CODE"] or row["GCHM_NAME"]):
        findings.warn("no_key", f"{row.table.name}: A result that names no determinand was left out.", row.line)
        return False
    return True


def meanings_in(document: Document) -> dict[str, str]:
    """Return what the file says that the codes of its chemical results mean, keyed as a project's abbreviations are."""
    used = {f"{heading} {row[heading]}" for row in document.rows[GROUP] for heading in ("GCHM_CODE", "GCHM_TTYP")}
    names = {"CNMT_TYPE": "GCHM_CODE", "CNMT_TTYP": "GCHM_TTYP"}
    said = {f"GCHM_CODE {row['CODE_CODE']}": row["CODE_DESC"] for row in document.rows["CODE"]}
    for row in document.rows["ABBR"]:
        said[f"{names.get(row['ABBR_HDNG'], row['ABBR_HDNG'])} {row['ABBR_CODE']}"] = row["ABBR_DESC"]
    return {code: meaning[:200] for code, meaning in said.items() if meaning and code in used}


def read_row(row: Row, findings: Findings) -> Fields:
    found = fields(row, GROUP, (each for each in headings_read(GROUP) if each not in _VALUES), findings)
    return found | {heading: row[heading][:LONGEST_NOTE] for heading in _VALUES if _says_something(row[heading])}


def as_exported(row: Mapping[str, str]) -> Fields:
    """Return a row with all that AGS requires of it."""
    return {**_FOR_BLANK, "GCHM_CODE": slug(row.get("GCHM_NAME", "")).upper() or "UNSTATED", **row}


def as_compared(row: Mapping[str, str]) -> Fields:
    """Return what a row says, leaving out what an export may have changed."""
    passed_over = ("SPEC_REF", f"{GROUP}_XSTD")
    return {heading: as_ascii(text) for heading, text in as_exported(row).items() if heading not in passed_over}


def _stated(row: Mapping[str, str], heading: str) -> str:
    text: str = one_line(row.get(heading, ""))
    return "" if text == _FOR_BLANK.get(heading) else text


def _value_of(row: Mapping[str, str]) -> tuple[float | str, str, bool]:
    """Return a row's result, its text, and whether it is only words.

    Some laboratories put a detection limit in the result and its sign only in the reported text, so a bound wins.
    """
    texts = [one_line(row[heading]) for heading in _VALUES if heading in row]
    texts.sort(key=lambda text: not text.startswith(_SIGNS))
    with suppress(ValueError):
        value = read_figure(texts[0], _stated(row, "GCHM_UNIT"))
        return value, value if isinstance(value, str) else plain_digits(texts[0], value), False
    return texts[0], texts[0], True


def _labels(rows: list[Fields], meanings: Mapping[str, str]) -> list[str]:
    """Name each result. Those that would share a name are told apart by their test types, and else by numbers."""

    def name(row: Fields) -> str:
        code = row.get("GCHM_CODE", "")
        meant = meanings.get(f"GCHM_CODE {code}") or dictionary().abbreviations.get(("GCHM_CODE", code), code)
        return str(_stated(row, "GCHM_NAME") or one_line(meant) or "Result")[: LONGEST_LABEL - 40]

    names = [name(row) for row in rows]
    typed = [(each, _stated(row, "GCHM_TTYP")[:30].lower()) for each, row in zip(names, rows, strict=True)]
    types = Counter(each for each, _ in set(typed))
    seen: Counter[str] = Counter()
    labels = []
    for each, type_ in typed:
        label = f"{each}, {type_}" if type_ and types[each] > 1 else each
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return labels


def as_test(
    rows: list[Fields], suite: str, meanings: Mapping[str, str], standard: Standard
) -> tuple[DefinedTest, Calculation]:
    """Return what these rows amount to. Their digits, signs and units stay as they were reported."""
    defined, sheet = [], Sheet(standard)
    results: dict[str, Any] = {}
    reported: dict[str, Any] = {}
    for row, label in zip(rows, _labels(rows, meanings), strict=True):
        code, type_, unit = (_stated(row, f"GCHM_{ending}") for ending in ("CODE", "TTYP", "UNIT"))
        key = new_key(f"{code or label} {unit.replace('%', 'pct')} {type_}", results)
        results[key], reported[key], is_text = _value_of(row)
        about: dict[str, Any] = {"ags_code": code[:100], "ags_type": type_[:100] if code else ""}
        defined.append(DefinedResult(key=key, label=label, unit=unit[:LONGEST_UNIT], text=is_text, **about))
        if is_text and any(map(str.isdigit, reported[key])):
            sheet.warn("unreadable", f'"{label}" is "{reported[key][:60]}", which is kept as text and never judged.')
    methods = dict.fromkeys(filter(None, (_stated(row, "GCHM_METH") for row in rows)))
    name = one_line(suite)[:LONGEST_NAME] or IMPORTED_NAME
    own_id = f"{IMPORTED}_{slug(name)}" if suite else IMPORTED
    method = "; ".join(methods)[:300] or "Method not stated"
    calculation = Calculation(standard, dict(results), results, reported, method, sheet.findings)
    return DefinedTest(id=own_id, name=name, results=tuple(defined)), calculation


def rows_of_results(definition: DefinedTest, calculation: Calculation, shared: Fields) -> Iterable[Fields]:
    """Yield a row for each result of a test made here that has an AGS code. `shared` holds the test's own fields."""
    for each in definition.results:
        if each.ags_code and (text := calculation.reported.get(each.key)):
            own = {"GCHM_CODE": each.ags_code, "GCHM_TTYP": each.ags_type, "GCHM_UNIT": each.unit}
            own |= {"GCHM_NAME": each.label, "GCHM_RTXT": text, "GCHM_RESL": "" if each.text else text}
            yield {heading: value for heading, value in (shared | own).items() if value}
