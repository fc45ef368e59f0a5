"""What must hold for every kind in the registry."""

import json
import re
from random import Random

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.presentation import display
from apps.domain.presentation.layout import layout
from apps.domain.presentation.restating import restate_finding
from apps.domain.presentation.result_tables import show_result_tables
from apps.domain.presentation.tree import Branch, readings_tree, walk
from apps.domain.registry import KINDS
from apps.domain.tools import TOOLS

NUMBERS = [0, 0.075, 1, 1.02, 1.8, 2, 2.65, 5, 10, 20, 25, 30, 50, 100, 1000, 3000]
ODD = [-1, 1e-12, 1e12, "x", "1,250", "NP", [], {"x": 1}, True]


def made_up(fields, dice, share):
    def value(field):
        kind = field["type"]
        if dice.random() < 0.03:
            return dice.choice(ODD)
        if kind == "table":
            return [made_up(field["fields"], dice, share) for _ in range(dice.randint(0, 6))]
        if kind == "group":
            return made_up(field["fields"], dice, share)
        if kind == "choice":
            return dice.choice(field["choices"])[0]
        number = dice.choice(NUMBERS) * dice.choice([1, 1, dice.uniform(0.8, 1.2)])
        clock = f"2025-03-30 {dice.randint(10, 23)}:00"
        return {"flag": dice.random() < 0.3, "text": "A1", "time": clock, "numbers": [number]}.get(kind, number)

    asked = (field for field in fields if field["type"] != "derived")
    return {f["name"]: value(f) for f in asked if dice.random() < (share / 3 if f["more"] else share)}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_readings_give_a_crash_nan_or_infinity(kind):
    dice, fields = Random(kind.name), layout(kind.readings, "mg_m3")
    for _ in range(120):
        calculation = evaluate(kind, made_up(fields, dice, dice.choice([0.5, 0.8, 1])), dice.choice(kind.standards))
        units = dice.choice(list(UNIT_SYSTEMS))
        json.dumps([vars(calculation), [chart.as_json() for chart in kind.charts(calculation, units)]], allow_nan=False)
        for show in (display.show_results, show_result_tables, display.show_cells):
            show(kind, calculation, units)
        assert calculation.results.keys() == calculation.reported.keys() == kind.results.model_fields.keys()


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_an_empty_sheet_is_incomplete_not_wrong(kind):
    calculation = evaluate(kind, {})
    assert not calculation.errors
    assert "incomplete" in {finding["code"] for finding in calculation.findings}
    assert not any(shown.text for shown in display.show_results(kind, calculation, "mg_m3") if shown.headline)


@pytest.mark.parametrize("calculator", [*KINDS.values(), *TOOLS.values()], ids=[*KINDS, *TOOLS])
def test_each_finding_carries_the_quantities_that_a_us_project_reads_otherwise(calculator):
    dice, fields = Random(calculator.name), layout(calculator.readings, "mg_m3")
    lost = set()
    for _ in range(120):
        for finding in evaluate(calculator, made_up(fields, dice, dice.choice([0.5, 0.8, 1]))).findings:
            words = finding["message"]
            for _, text, *_ in finding.get("quantities", ()):
                words = words.replace(text, "X", 1) if " " in text else words
            rest = {"message": words, "field": finding["field"]}
            if restate_finding(calculator, rest, "pcf") != rest or re.search(r"\d (kPa|MPa|kN|kJ/m³)", words):
                lost.add(re.sub(r"[\d.]+", "9", words))
    assert not lost


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_tables_stand_only_in_the_rows_of_one_table_of_specimens(kind):
    """The spreadsheet reader needs a `row_label` to tell whose rows are whose, and follows only one."""
    top = readings_tree(kind.readings)
    specimens = [place.path for place in walk(top, into=None) if place.holds_specimens]
    assert len(specimens) <= 1
    for place in walk(top, into=Branch):
        around = [each for each in place.trail[:-1] if each.is_table]
        if place.is_table and around and not around[0].node.spec.more:
            assert [each.path for each in around] == specimens
