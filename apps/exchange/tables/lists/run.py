"""What the importers of lists share."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from apps.core.errors import InvalidError, TooLargeError
from apps.domain.measures.quantities import parse_quantity
from apps.exchange.sheets.report import Report, quoted

from ..models import TableImport
from ..reading.table import Table

Each = TypeVar("Each")


@dataclass
class Run:
    job: TableImport
    table: Table
    progress: Callable[[int], None]
    rows: list[dict[str, str]] = field(default_factory=list)

    @property
    def report(self) -> Report:
        return self.table.report

    def tell(self, place: str, record: str, outcome: Literal["added", "changed", "unchanged"], detail: str) -> None:
        self.rows.append({"place": place, "record": record, "outcome": outcome, "detail": detail[:200]})

    def refuse(self, place: str, message: str) -> None:
        self.report.say("error", "invalid", f"{place}: {message}")

    @contextmanager
    def refusals_at(self, place: str) -> Iterator[None]:
        try:
            yield
        except InvalidError as refusal:
            self.refuse(place, str(refusal))

    def counted(self, records: Sequence[Each], most: int) -> Iterator[Each]:
        if len(records) > most:
            raise TooLargeError(f"At most {most:,} {self.job.holds} can be imported at once. Split the file.")
        for done, record in enumerate(records):
            self.progress(10 + 90 * done // len(records))
            yield record

    def records(self, *needed: str, shared: str) -> list[tuple[str, dict[str, Any]]]:
        """Return each row's place and values. A note above the table may give all of them the field `shared`."""
        found, matched = [], set[str]()
        for sheet in self.table.sheets:
            noted: dict[str, Any] = {}
            for block, rows in zip(sheet.blocks, sheet.rows, strict=True):
                matched |= set() if block.is_notes else {each.name for each in block.matched}
                for row in rows:
                    values = {
                        each.name: parse_quantity(value, each.name) if each.type == "number" else value
                        for each, value in row.values.items()
                    }
                    if not block.is_notes:
                        found.append((row.place, noted | values))
                    elif values.keys() == {shared}:
                        noted |= values
                    elif values:
                        self.report.say("info", "unread_row", f"{row.place} stands above the list, and was not read.")
        if missing := [quoted(each.heading) for each in self.table.fields if each.name in set(needed) - matched]:
            self.report.say("error", "no_column", f"No column was found for {' or '.join(missing)}. Match one to it.")
        elif not found:
            self.report.say("error", "no_rows", "There are no rows under the headings.")
        return [] if missing else found
