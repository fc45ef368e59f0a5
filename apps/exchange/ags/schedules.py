"""The tests that a file's schedules ask for."""

from collections.abc import Iterator
from dataclasses import dataclass

from apps.domain.calculation.formats import Words, first_match, named_by
from apps.domain.registry import KINDS

from ..findings import Findings, quoted
from .groups import GROUP_OF_KIND
from .reader import Row
from .untested import given
from .values import fields

SCHEDULE_HEADINGS = ("LBSG_REF", "LBST_TEST", "LBST_TTYP", "LBST_METH", "LBST_PREP", "LBST_DEPN", "LBST_REM")
# Tests that GeoLab lacks, such as ring shear. They borrow the words of the index tests, so they are tried before those.
_LACKING = r"\bCBR\b|\bMCV\b|moisture condition|triax|shear|consolidat|oedom|permeab|chalk|rock|\bISRM\b|organic"
_ASKED_AS = {name: kind.asked_as for name, kind in KINDS.items() if kind.asked_as} | {"": Words(_LACKING, rank=1.5)}
_SETTLING = {"pipette": "pipette", "hydrometer": "hydrometer|sedimentation"}
_CLOSED = ("complete", "approved", "reported", "done", "final", "cancel", "not required", "restricted")


@dataclass(frozen=True)
class Asked:
    kind: str
    row: dict[str, str]
    due_on: str | None

    @property
    def remarks(self) -> str:
        return "Asked for: " + "; ".join(self.row.values())


def is_closed(row: Row) -> bool:
    return bool(given(row["LBST_DONE"])) or row["LBST_STAT"].lower().startswith(_CLOSED)


def asked_by(rows: list[Row], due: dict[str, str], reported: set[str], findings: Findings) -> Iterator[Asked]:
    """Yield what is still to do. `due` has each schedule's date, and `reported` the groups that hold the sample."""
    for row in rows:
        name = row["LBST_TEST"]
        texts = [name, row["LBST_TTYP"]]
        if "permeab" in name.lower():  # its type or its method may be all that tells the apparatus
            texts = [" ".join([*texts, row["LBST_METH"]])]
        kind = named_by(_ASKED_AS, texts)
        if not kind:
            findings.warn("schedule_unknown", f"LBST: GeoLab has no test for {quoted(name)}.", row.line)
        elif GROUP_OF_KIND.get(kind) in reported:
            message = f"LBST: {KINDS[kind].label} was not scheduled, as the file holds its result."
            findings.inform("schedule_closed", message, row.line)
        else:
            due_on = fields(row, "LBST", ["LBST_DUE"], findings).get("LBST_DUE") or due.get(row["LBSG_REF"])
            settling = first_match(_SETTLING, name, row["LBST_METH"]) if kind == "sieve" else None
            for each in (kind, settling) if settling else (kind,):
                yield Asked(each, fields(row, "LBST", SCHEDULE_HEADINGS, findings), due_on)
