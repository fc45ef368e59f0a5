"""A sample's strength tests as the summary lists them: a line for each test that counts, under its own name."""

from collections.abc import Iterable, Sequence
from typing import NotRequired, TypedDict

from ..calculation.in_project import InProject, Measure
from ..calculation.reported import worked_out_here
from ..calculation.sheet import Source
from ..measures.spelling import spelt
from ..presentation.display import show_result
from ..registry import KINDS

WORKED_OUT_MARK = "*"


class Strength(TypedDict):
    """What a sample's summary stores of one test. Its figures go by the key of their measure."""

    kind: str
    variant: str
    standard: str
    values: dict[str, float]
    reported: dict[str, str | None]
    worked_out: NotRequired[list[str]]  # the figures of an outside laboratory's test that are not its own


def in_project() -> dict[str, InProject]:
    return {name: kind.in_project for name, kind in KINDS.items() if kind.in_project}


def measures() -> list[Measure]:
    return list(dict.fromkeys(each for declared in in_project().values() for each in declared.figures.values()))


def strengths_of(tests: Iterable[Source]) -> list[Strength]:
    """Return a line for each test that has a figure."""
    declared, found = in_project(), []
    for test in (each for each in tests if each.kind in declared):
        figures = declared[test.kind].figures.items()
        given = {measure.key: name for name, measure in figures if test.results.get(name) is not None}
        values = {key: test.results[name] for key, name in given.items()}
        reported = {key: test.reported.get(name) for key, name in given.items()}
        variant = KINDS[test.kind].variant(test)
        if given:
            found.append(
                Strength(kind=test.kind, variant=variant, standard=test.standard, values=values, reported=reported)
            )
        if ours := [key for key, name in given.items() if name in worked_out_here(test.results)]:
            found[-1]["worked_out"] = ours
    return sorted(found, key=in_order)


def in_order(line: Strength) -> tuple[int, str]:
    return list(KINDS).index(line["kind"]), line["variant"]


def name_of(line: Strength, standard: str) -> str:
    return short_name(line["kind"], line["variant"], standard)


def short_name(kind: str, variant: str, standard: str) -> str:
    """Such as "CBR, soaked" or "Unconfined, remoulded"."""
    return spelt(", ".join(filter(None, (in_project()[kind].name, variant))), standard)


def show_strength(line: Strength, units: str) -> dict[str, str]:
    """Return its figures as their test prints them, by the key of their measure."""
    model, shown = KINDS[line["kind"]].results, {}
    for name, measure in in_project()[line["kind"]].figures.items():
        if (key := measure.key) in line["values"]:
            value, text = {name: line["values"][key]}, {name: line["reported"][key]}
            shown[key] = show_result(model, name, value, text, line["standard"], units).text
    return shown


def key_of(lines: Sequence[Strength]) -> str:
    """Explain the headings and figures that these lines bring to a table."""
    keys, kinds = {key for line in lines for key in line["values"]}, {line["kind"] for line in lines}
    heads = ", ".join(f"{each.head} {each.in_a_sentence}" for each in measures() if each.key in keys)
    remarks = [each.remark for name, each in in_project().items() if name in kinds and each.remark]
    if any("worked_out" in line for line in lines):
        remarks.append(f"{WORKED_OUT_MARK} Worked out here from an outside laboratory's figures.")
    return " ".join([f"{heads}.", *remarks]) if heads else ""
