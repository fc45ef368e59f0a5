"""Sorting edition 3's triaxial and rock rows into the groups of edition 4."""

import re
from collections import defaultdict

from .groups import SAMPLE_KEYS
from .reader import Document, Row, Table, renamed
from .untested import given, is_nonzero
from .values import comparable


def _names(old: str, new: str, same: str, **others: str) -> dict[str, str]:
    endings = {ending: ending for ending in same.split()} | others
    return {f"{old}_{ending}": f"{new}_{new_ending}" for ending, new_ending in endings.items()}


_OF_A_STAGE = "TESN SDIA CELL DEVF BDEN DDEN STRN MODE CU REM"
_HEADINGS = {
    "TRIG": _names("TRIG", "TRIG", "", CU="XCU", COH="XCOH", PHI="XPHI"),
    "TREG": _names("TRIG", "TREG", "TYPE COND REM COH PHI METH LAB CRED"),
    "TRIT": _names("TRIX", "TRIT", f"{_OF_A_STAGE} SLEN", MC="IMC"),
    "TRET": _names("TRIX", "TRET", f"{_OF_A_STAGE} PWPI PWPF", MC="IMC", SLEN="LEN"),
    "RPLT": _names("ROCK", "RPLT", "PLS PLSI PLTF MC METH LAB", PREM="REM"),
}
_EFFECTIVE = re.compile(r"^C[AIK0]*[UD]|^UUP|effective|(?<!un)consolidated", re.IGNORECASE)


def sort_strength_rows(document: Document) -> None:
    """TRIG and TRIX hold both total and effective stress tests. ROCK keeps the rows that have no point load."""
    tests, stages, rock = (document.rows.pop(name, []) for name in ("TRIG", "TRIX", "ROCK"))
    views: dict[tuple[int, str], Table] = {}

    def move(row: Row, name: str) -> None:
        if (row.table.line, name) not in views:
            views[row.table.line, name] = renamed(row.table, _HEADINGS[name])
        document.rows[name].append(Row(views[row.table.line, name], row.line, row.values, row.doubt))

    with_pore_pressure = {_specimen(row) for row in stages if _has_pore_pressure(row)}
    sorts: defaultdict[tuple[float | str, ...], set[bool]] = defaultdict(set)  # by specimen, and by sample
    for row in tests:
        key = _specimen(row)
        type_ = given(row["TRIG_TYPE"])
        is_effective = bool(_EFFECTIVE.search(type_)) if type_ else key in with_pore_pressure
        sorts[key].add(is_effective)
        sorts[key[:-2]].add(is_effective)
        move(row, "TREG" if is_effective else "TRIG")
    for row in stages:
        key = _specimen(row)
        known = sorts[key] or sorts[key[:-2]]
        if len(known) == 1:
            is_effective = True in known
        else:
            is_effective = _has_pore_pressure(row) if sorts[key] else key in with_pore_pressure
        move(row, "TRET" if is_effective else "TRIT")
    for row in rock:
        index = given(row["ROCK_PLSI"])
        if is_nonzero(row["ROCK_PLS"]) or is_nonzero(index) or (index and given(row["ROCK_PLTF"])):
            move(row, "RPLT")
        else:
            document.rows["ROCK"].append(row)


def _specimen(row: Row) -> tuple[float | str, ...]:
    return tuple(comparable(row[heading]) for heading in (*SAMPLE_KEYS, "SPEC_REF", "SPEC_DPTH"))


def _has_pore_pressure(row: Row) -> bool:
    return is_nonzero(row["TRIX_PWPF"]) or is_nonzero(row["TRIX_PWPI"])
