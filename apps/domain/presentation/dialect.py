"""What a sheet shows, in the dialect of a family of standards. `measures.spelling` holds the words."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ..calculation.charts import Chart
from ..calculation.paths import leaves
from ..calculation.sheet import Finding
from ..measures.spelling import spelt

Described = TypeVar("Described")

# The keys of a layout or a verdict that hold GeoLab's own words. The others hold names, numbers and what was typed.
_WORDED = frozenset(("label", "help", "section", "row_label", "blank", "rule"))
_NAMES_MATERIALS = "no_specification"


def texts_in(readings: Any) -> list[str]:
    """Return the text that was typed on a sheet, which a sentence about it may repeat."""
    return [value for _, value in leaves(readings) if isinstance(value, str)]


def reworded(described: Described, standard: str) -> Described:
    """Return a copy of plain dicts and lists with the labels, help and rules among them respelt."""
    copy: Any = described
    if isinstance(described, list):
        copy = [reworded(each, standard) for each in described]
    elif isinstance(described, dict):
        copy = dict(described)
        for key, value in described.items():
            if isinstance(value, list | dict):
                copy[key] = reworded(value, standard)
            elif key in _WORDED and isinstance(value, str) and not described.get("defined"):
                copy[key] = spelt(value, standard)
    result: Described = copy
    return result


def spelt_finding(finding: Finding, standard: str, typed: Iterable[str] = ()) -> Finding:
    """Return a finding to show. Restate its quantities first: they are found by their places in the sentence."""
    if finding["code"] == _NAMES_MATERIALS:
        return finding
    return {**finding, "message": spelt(finding["message"], standard, typed)}


def spelt_chart(chart: Chart, standard: str) -> Chart:
    """Respell a chart's titles. Its series and marks may bear the names of a user's samples, and stay."""
    x, y = (replace(axis, title=spelt(axis.title, standard)) for axis in (chart.x, chart.y))
    return replace(chart, title=spelt(chart.title, standard), x=x, y=y)


def spelt_answer(answer: dict[str, Any], standard: str, typed: Sequence[str] = ()) -> dict[str, Any]:
    """Respell what `entries.show_answer` returns. This runs at every keystroke, so it passes over the numbers."""

    def own(words: str) -> str:
        return spelt(words, standard, typed)

    def labelled(shown: dict[str, Any], *keys: str) -> dict[str, Any]:
        return shown | {key: own(shown[key]) for key in keys if isinstance(shown.get(key), str)}

    def step(shown: dict[str, Any]) -> dict[str, Any]:
        worded = shown.get("worded")
        return labelled(shown, "label", "formula", "numbers") | {"worded": worded and [*map(own, worded)]}

    def chart(shown: dict[str, Any]) -> dict[str, Any]:
        return labelled(shown, "title") | {axis: labelled(shown[axis], "title") for axis in ("x", "y")}

    def table(title: str, rows: list[list[dict[str, Any]]]) -> list[Any]:
        return [own(title), [[cell | {"label": own(cell["label"])} for cell in row] for row in rows]]

    return answer | {
        "method": own(answer["method"]),
        "inputs": {path: labelled(each, "name", "label") for path, each in answer["inputs"].items()},
        "results": [labelled(each, "label") for each in answer["results"]],
        "tables": [table(*each) for each in answer["tables"]],
        "findings": [spelt_finding(each, standard, typed) for each in answer["findings"]],
        "working": [*map(step, answer["working"])],
        "charts": [*map(chart, answer["charts"])],
    }
