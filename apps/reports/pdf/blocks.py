"""The parts that a report is made of, as the plain data that `blocks.typ` lays out."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.domain.calculation.charts import Chart
from apps.domain.measures.spelling import us_spelt

from .svg import chart_svg, stretchable_svg

Block = dict[str, Any]
Pair = tuple[str, str]

PAGE_WIDTH = 510  # points between the margins of upright A4
WIDE_PAGE_WIDTH = 757
LEAST_CHART_HEIGHT = 170  # of a chart that fills its page
VERDICT = "Verdict"  # a figure or a column under this label is printed so that Fail stands out
_CHARACTER_WIDTH = 3.7
_LONGEST_WORD = 22  # the template lets longer ones break


@dataclass
class Section:
    """Starts a new page, and has a line in the contents."""

    title: str
    subtitle: str
    blocks: list[Block]
    entry: str = ""  # its line in the contents, when the title alone would not tell it from others
    wide: bool = False
    continued: bool = False  # the rest of a very long one, without a line of its own
    signatures: list[Pair] = field(default_factory=list)
    overleaf: list[Block] = field(default_factory=list)  # on the pages after its sign-off
    weighings: Callable[[], list[Block]] | None = None  # makes the page that follows it, if the document has those


@dataclass(frozen=True)
class Signatory:
    """Who issued a report."""

    name: str
    title: str = ""
    licence: str = ""
    signature: str = ""  # as SVG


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
    sections: Iterable[Section]  # read once, so they may be made as they are needed
    replaces: str = ""
    cover: list[Pair] = field(default_factory=list)  # when given, there are a cover and contents
    subject: str = ""  # the cover's second line
    logo: str = ""  # as SVG
    signatory: Signatory | None = None  # a draft has none
    mark: str = ""  # of the laboratory's accreditation, as SVG
    accreditation: str = ""  # the words beside it, such as the body and the laboratory's number
    us_spelling: bool = False  # of labels and headings; sentences are spelt by `ProjectRecord.spelt`
    weighings: bool = False  # each test's raw readings follow its certificate


def facts(pairs: Iterable[Pair], *, title: str = "", columns: int = 2, ruled: bool = False) -> Block:
    """Labelled values, side by side. Those without a value are left out."""
    items = [pair for pair in pairs if pair[1]]
    return {"type": "facts", "title": title, "items": items, "columns": columns, "ruled": ruled}


def two_lists(left: Iterable[Pair], right: Iterable[Pair]) -> Block:
    """Labelled values in two columns, of which a long value in one leaves no gap in the other."""
    return abreast((facts(left, columns=1), 1), (facts(right, columns=1), 1))


def headline(figures: Iterable[tuple[str, str, str]], under: Iterable[Pair] = ()) -> Block:
    """The few results that a reader looks for first: label, value and unit. Labelled words may stand `under` them."""
    return {"type": "headline", "items": list(figures), "under": list(under)}


def table(
    title: str,
    heads: Sequence[Pair],
    rows: Sequence[Sequence[str]],
    *,
    words: Iterable[int] = (),
    strong: Collection[int] = (),
    width: float = PAGE_WIDTH,
) -> Block:
    """`heads` are label and unit; `words` are the columns of text, `strong` those in bold. Empty ones are left out."""
    used = [index for index in range(len(heads)) if any(row[index] for row in rows)]
    left = set(words)
    columns = [(" ".join(heads[index]), [row[index] for row in rows], index in left) for index in used]
    return {
        "type": "table",
        "shares": _shares(columns, width / _CHARACTER_WIDTH),
        "title": title,
        "heads": [heads[index] for index in used],
        "words": [index in left for index in used],
        "strong": [at for at, index in enumerate(used) if index in strong],
        "verdicts": [heads[index][0] == VERDICT for index in used],
        "items": [[row[index] for index in used] for row in rows] if used else [],
    }


def folded(
    title: str, heads: Sequence[Pair], rows: Sequence[Sequence[str]], folds: int, *, words: Iterable[int] = ()
) -> Block:
    """A long, narrow table, cut into `folds` parts that stand side by side."""
    height = max(-(-len(rows) // folds), 1)
    padded = [*rows, *[[""] * len(heads)] * (height * folds - len(rows))]
    lines = [[cell for part in padded[index::height] for cell in part] for index in range(height)]
    texts = [fold * len(heads) + index for index in words for fold in range(folds)]
    used = [index // len(heads) for index in range(len(heads) * folds) if any(line[index] for line in lines)]
    starts = [column for column in range(1, len(used)) if used[column] != used[column - 1]]
    return table(title, [*heads] * folds, lines, words=texts) | {"folds": starts}


def _shares(columns: list[tuple[str, list[str], bool]], room: float) -> list[float]:
    """Give each column the characters of its longest word, then share what room is left among those that wrap."""
    least, wanted = [], []
    for head, cells, is_text in columns:
        margin = 4 if is_text else 2
        words = [*map(_bold_length, head.split()), *(len(word) for text in cells for word in text.split())]
        least.append(min(max(words, default=1), _LONGEST_WORD) + margin)
        wanted.append(max(least[-1], max(map(len, cells)) + margin))
    spare = min(max(room - sum(least), 0) / (sum(wanted) - sum(least) or 1), 1)
    return [low + spare * (high - low) for low, high in zip(least, wanted, strict=True)]


def _bold_length(word: str) -> float:
    """Return the room that a word of a heading takes, in ordinary characters, with one to part it from the next."""
    return len(word) + 1 + sum(map(word.count, "mwMW")) / 2


def chart_height(others: Iterable[Block]) -> float:
    """Return a height for a page's charts that gives way, within reason, to its other blocks."""
    lines = sum(
        len(each["items"]) / each.get("columns", 1) + (4 if each["type"] == "table" else 2)
        for each in others
        if each["items"]
    )
    return min(max(605 - 12 * lines, 135), 205)


def charts(described: Sequence[Chart], height: float, width: float = PAGE_WIDTH) -> list[Block]:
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


def filling_charts(
    described: Sequence[Chart], least_height: float = LEAST_CHART_HEIGHT, width: float = PAGE_WIDTH
) -> list[Block]:
    """One chart or two, as high as the rest of the page allows. Any more follow at the least height.

    Two stand abreast, or one above the other where there is room for that.
    """
    row = described[: 1 if any(chart.bands for chart in described[:2]) else 2]
    if not row or any(chart.y.to_scale for chart in row):
        return charts(described, least_height, width)
    items = [(chart.title, stretchable_svg(chart, width / len(row), least_height)) for chart in row]
    stacked = [(chart.title, stretchable_svg(chart, width, least_height)) for chart in row] if len(row) > 1 else []
    filling = {"type": "filling", "items": items, "stacked": stacked, "width": width, "height": least_height}
    return [filling, *charts(described[len(row) :], least_height, width)]


def abreast(*parts: tuple[Block, float]) -> Block:
    """Short blocks side by side, each with its share of the width. Empty ones are left out."""
    kept = [(block, share) for block, share in parts if block["items"]]
    return {"type": "abreast", "items": [block for block, _ in kept], "shares": [share for _, share in kept]}


def heading(words: str) -> Block:
    """Stands over the blocks that follow, where a page has several subjects."""
    return {"type": "heading", "items": [(words,)]}


def notes(title: str, items: Iterable[Pair]) -> Block:
    """Sentences, each after a lead word such as "Assumed"."""
    return {"type": "notes", "title": title, "items": [item for item in dict.fromkeys(items) if item[1]]}


def alert(lead: str, words: str) -> Block:
    """What a reader must see before any figure."""
    return {"type": "alert", "items": [(lead, words)]}


def notice(lead: str, words: str) -> Block:
    """An `alert` that warns of nothing."""
    return alert(lead, words) | {"calm": True}


def respelt(block: Block) -> Block:
    """Return a block with its labels and headings spelt the US way. Its values may be a user's, and stay."""
    if block["type"] == "abreast":
        return block | {"items": [respelt(each) for each in block["items"]]}
    labelled = {"facts": "items", "headline": "items", "table": "heads"}.get(block["type"])
    if not labelled:
        return block
    return block | {labelled: [(us_spelt(label), *rest) for label, *rest in block[labelled]]}
