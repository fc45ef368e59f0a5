"""The parts that a report is made of, as the plain data that `report.typ` lays out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.domain.charts import Chart

from .svg import chart_svg

Block = dict[str, Any]
Pair = tuple[str, str]

PAGE_WIDTH = 510  # points between the margins of upright A4
WIDE_PAGE_WIDTH = 757
CHART_HEIGHT = 195


@dataclass
class Section:
    """Starts a new page, and has a line in the contents."""

    title: str
    subtitle: str
    blocks: list[Block]
    entry: str = ""  # its line in the contents, when the title alone would not tell it from others
    wide: bool = False
    signatures: list[Pair] = field(default_factory=list)


@dataclass
class Document:
    number: str
    title: str
    draft: bool
    paper: str  # "a4" or "us-letter"
    laboratory: str
    address: list[str]
    authority: str  # who issued it and when
    statements: list[str]
    sections: list[Section]
    replaces: str = ""
    cover: list[Pair] = field(default_factory=list)  # when given, there are a cover and contents
    subject: str = ""  # the cover's second line


def facts(pairs: Iterable[Pair], *, title: str = "", columns: int = 2, ruled: bool = False) -> Block:
    """Labelled values, side by side. Those without a value are left out."""
    items = [pair for pair in pairs if pair[1]]
    return {"type": "facts", "title": title, "items": items, "columns": columns, "ruled": ruled}


def headline(figures: Iterable[tuple[str, str, str]]) -> Block:
    """The few results that a reader looks for first: label, value and unit."""
    return {"type": "headline", "items": list(figures)}


def table(title: str, heads: Sequence[Pair], rows: Sequence[Sequence[str]], *, words: Iterable[int] = ()) -> Block:
    """`heads` are label and unit; `words` are the columns of text. Empty columns are left out."""
    used = [index for index in range(len(heads)) if any(row[index] for row in rows)]
    left = set(words)
    return {
        "type": "table",
        "title": title,
        "heads": [heads[index] for index in used],
        "words": [index in left for index in used],
        "items": [[row[index] for index in used] for row in rows] if used else [],
    }


def charts(described: Sequence[Chart], height: float = CHART_HEIGHT, width: float = PAGE_WIDTH) -> list[Block]:
    """Charts two abreast. One that is left over, or has bands to name, takes the whole width."""
    rows: list[list[Chart]] = []
    for chart in described:
        if rows and len(rows[-1]) == 1 and not (chart.bands or rows[-1][0].bands):
            rows[-1].append(chart)
        else:
            rows.append([chart])
    return [
        {"type": "charts", "items": [(each.title, chart_svg(each, width / len(row), height)) for each in row]}
        for row in rows
    ]


def notes(title: str, items: Iterable[Pair]) -> Block:
    """Sentences, each after a lead word such as "Assumed"."""
    return {"type": "notes", "title": title, "items": [item for item in dict.fromkeys(items) if item[1]]}
