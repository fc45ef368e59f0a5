"""The tests that a file's schedules ask for."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from apps.domain.calculation.declaration import key_of
from apps.domain.calculation.definition import DefinedTest
from apps.domain.calculation.formats import Words, first_match, named_by
from apps.domain.registry import DEFINABLE, KINDS

from ..findings import Findings, quoted
from .asked_definitions import named_exactly, named_within
from .groups import GROUP_OF_KIND
from .reader import Row
from .untested import given
from .values import fields

SCHEDULE_HEADINGS = ("LBSG_REF", "LBST_TEST", "LBST_TTYP", "LBST_METH", "LBST_PREP", "LBST_DEPN", "LBST_REM")
# Tests that GeoLab lacks, such as ring shear. They borrow the words of the index tests, so they are tried before those.
_LACKING = r"\bCBR\b|\bMCV\b|moisture condition|triax|shear|consolidat|oedom|permeab|chalk|rock|\bISRM\b|organic"
_ASKED_AS = {name: kind.asked_as for name, kind in KINDS.items() if kind.asked_as} | {"": Words(_LACKING, rank=1.5)}
_SETTLING = {"pipette": "pipette", "hydrometer": "hydrometer|sedimentation"}
_DEFINE_IT = "Once a manager adds it under Defined tests, importing this file schedules it."
_CLOSED = ("complete", "approved", "reported", "done", "final", "cancel", "not required", "restricted")


@dataclass(frozen=True)
class Asked:
    kind: str
    row: dict[str, str]
    due_on: str | None
    definition: DefinedTest | None = None

    @property
    def kind_key(self) -> str:
        return key_of(self.kind, self.definition.id if self.definition else "")

    @property
    def remarks(self) -> str:
        return "Asked for: " + "; ".join(self.row.values())

    def set_up(self, standard: str) -> dict[str, str | bool]:
        words = KINDS[self.kind].asked_as
        said = " ".join(self.row.get(heading, "") for heading in ("LBST_TEST", "LBST_TTYP", "LBST_METH"))
        return words.set_up(said, standard) if words else {}


def is_closed(row: Row) -> bool:
    return bool(given(row["LBST_DONE"])) or row["LBST_STAT"].lower().startswith(_CLOSED)


def _asked(
    kind: str, row: Row, due: dict[str, str], findings: Findings, definition: DefinedTest | None = None
) -> Asked:
    due_on = fields(row, "LBST", ["LBST_DUE"], findings).get("LBST_DUE") or due.get(row["LBSG_REF"])
    return Asked(kind, fields(row, "LBST", SCHEDULE_HEADINGS, findings), due_on, definition)


def _tell_is_reported(label: str, row: Row, findings: Findings) -> None:
    findings.inform("schedule_closed", f"LBST: {label} was not scheduled, as the file holds its result.", row.line)


def asked_by(
    rows: list[Row],
    due: dict[str, str],
    reported: set[str],
    findings: Findings,
    definitions: Sequence[DefinedTest] = (),
    reported_codes: Container[str] = (),
) -> Iterator[Asked]:
    """Yield what is still to do. `due` has each schedule's date, and `reported` the groups that hold the sample.

    `reported_codes` has the codes of its chemical results, in lower case.
    """
    for row in rows:
        name = row["LBST_TEST"]
        texts = [name, row["LBST_TTYP"]]
        if "permeab" in name.lower():  # its type or its method may be all that tells the apparatus
            texts = [" ".join([*texts, row["LBST_METH"]])]
        kind = named_by(_ASKED_AS, texts)
        if defined := named_exactly(name, definitions) or (not kind and named_within(name, definitions)):
            for definition in defined:
                if all(each.ags_code and each.ags_code.casefold() in reported_codes for each in definition.results):
                    _tell_is_reported(definition.name, row, findings)
                else:
                    yield _asked(DEFINABLE.name, row, due, findings, definition)
        elif not kind:
            findings.warn("schedule_unknown", f"LBST: GeoLab has no test for {quoted(name)}. {_DEFINE_IT}", row.line)
        elif GROUP_OF_KIND.get(kind) in reported:
            _tell_is_reported(KINDS[kind].label, row, findings)
        else:
            settling = first_match(_SETTLING, name, row["LBST_METH"]) if kind == "sieve" else None
            for each in (kind, settling) if settling else (kind,):
                yield _asked(each, row, due, findings)
