"""Tests that a laboratory defines: what is written down is kept, rounded as defined, and judged soundly."""

import pytest

from apps.domain.across_tests.together import source_of, sum_together
from apps.domain.calculation.engine import evaluate
from apps.domain.presentation.dialect import reworded
from apps.domain.presentation.display import show_results
from apps.domain.presentation.entries import apply_entries, show_entries
from apps.domain.presentation.layout import layout
from apps.domain.presentation.transcript import Transcript
from apps.domain.registry import declaration_of
from apps.domain.specifications.margins import is_marginal
from apps.domain.specifications.rounded import with_rounding
from apps.domain.specifications.verdicts import judge


def kind_of(*results, id="1", **about):
    first = {"key": "x_value", "label": "Sulfate", "unit": "%"}
    listed = [first | each for each in results or [{}]]
    return declaration_of("other", {"id": id, "name": "Salts", "results": listed, **about})


def told(calculation):
    return [(each["code"], each["field"]) for each in calculation.findings]


def verdict(kind, typed, **limit):
    limit = {"kind": "other", "definition": "1", "result": "x_value", "unit": "%", "title": "Sulfate"} | limit
    calculation = evaluate(kind, typed)
    found = judge({"limits": [limit]}, "other", calculation, kind.definition)
    return found and with_rounding(found, "other", calculation, kind.definition)


@pytest.mark.parametrize(
    ("rounding", "typed", "result", "reported"),
    [
        ({"places": 1}, "7.85", 7.85, "7.8"),
        ({"places": 0}, 2.5, 2.5, "2"),
        ({"places": 7}, "0,5 %", 0.5, "0.5000000"),
        ({"figures": 2}, "1250", 1250, "1200"),
        ({}, "-0.125", -0.125, "-0.125"),
        ({"places": 1}, "< 0.010", "<0.010", "<0.010"),
        ({"figures": 1}, ">55", ">55", ">55"),
        ({"places": 1}, "<=5e-3", "≤0.005", "≤0.005"),
        ({"text": True}, "007", "007", "007"),
    ],
)
def test_a_number_is_rounded_as_defined_and_a_bound_never(rounding, typed, result, reported):
    done = evaluate(kind_of(rounding), {"x_value": typed})
    assert (done.results, done.reported, done.findings) == ({"x_value": result}, {"x_value": reported}, [])


@pytest.mark.parametrize("typed", ["ND", "<", "<<1", "5 mg/l", "<1 ppm", "1,250", "<1,250", "1e99", True, [1], "1-2"])
def test_what_is_no_number_in_its_unit_is_refused(typed):
    done = evaluate(kind_of(), {"x_value": typed})
    assert ([each["field"] for each in done.errors], done.results) == (["readings.x_value"], {"x_value": None})


def test_what_is_missing_or_doubtful_is_told():
    suite = kind_of({"places": 2, "usual_from": 0, "usual_to": 14}, {"key": "y_value", "optional": True})
    assert told(evaluate(suite, {"y_value": 1})) == [("incomplete", "readings.x_value")]
    assert told(evaluate(kind_of({"optional": True}), {})) == [("incomplete", "readings.x_value")]
    assert "7.2 would fit" in evaluate(suite, {"x_value": 72}).findings[0]["message"]
    assert "reported as 0.00" in evaluate(suite, {"x_value": 0.004}).findings[0]["message"]
    assert told(evaluate(suite, {"x_value": 1, "their_report": "7"})) == [("incomplete", "readings.subcontractor")]
    assert told(evaluate(suite, {"x_value": 1, "subcontractor": "Acme"})) == [("no_report", "readings.their_report")]


def test_a_us_project_neither_converts_nor_respells_what_the_laboratory_wrote():
    kind = kind_of({"label": "Tin", "unit": "g", "places": 1})
    typed = apply_entries(kind.readings, {}, {"x_value": "12.50"}, "pcf")
    [shown] = show_results(kind, evaluate(kind, typed, "astm"), "pcf")
    assert (shown.label, shown.text, shown.unit) == ("Tin", "12.5", "g")
    assert show_entries(kind.readings, typed, "pcf") == {"x_value": "12.50"}
    assert layout(kind.readings, "pcf", "astm")[0].items() >= {"label": "Tin", "unit": "g"}.items()
    assert Transcript(kind, typed, evaluate(kind, typed, "astm"), "pcf").contents()[0] == [("Tin", "12.50 g")]
    assert reworded(verdict(kind, typed, most="20", unit="g")["checks"], "astm")[0]["rule"] == "Tin at most 20 g"


@pytest.mark.parametrize(
    ("typed", "least", "most", "outcome"),
    [
        ("<0.01", None, "0.05", "pass"),
        ("<0.01", None, "0.01", "pass"),
        ("<0.01", None, "0.005", "cannot_tell"),
        ("<0.01", "0", "0.05", "pass"),
        ("<0.01", "0.005", None, "cannot_tell"),
        ("<0.01", "0.01", None, "fail"),
        ("<=0.01", "0.01", None, "cannot_tell"),
        ("<-5", "0", None, "fail"),
        (">50", "20", None, "pass"),
        (">50", "60", None, "cannot_tell"),
        (">50", "20", "100", "cannot_tell"),
        (">50", None, "50", "fail"),
        (">=50", None, "50", "cannot_tell"),
        (">50", None, "0", "fail"),
        ("0.054", None, "0.05", "pass"),
        ("0.056", None, "0.05", "fail"),
    ],
)
def test_a_bound_passes_or_fails_only_where_every_value_within_it_would(typed, least, most, outcome):
    assert verdict(kind_of(), {"x_value": typed}, least=least, most=most)["outcome"] == outcome


def test_a_limit_is_never_compared_with_another_unit_another_test_or_words():
    [check] = verdict(kind_of({"unit": "g/l"}), {"x_value": 0.6}, most="500", unit="mg/l")["checks"]
    assert (check["outcome"], check["value"]) == ("cannot_tell", "0.6 g/l, which is not in the limit's unit")
    assert verdict(kind_of({"unit": "mg/L"}), {"x_value": 600}, most="500", unit="mg/l")["outcome"] == "fail"
    assert verdict(kind_of({"text": True}), {"x_value": "1"}, most="5")["outcome"] == "cannot_tell"
    assert verdict(kind_of({"key": "y_value"}), {"y_value": 1}, most="5")["outcome"] == "cannot_tell"
    assert verdict(kind_of(id="2"), {"x_value": 1}, most="5") is None


def test_a_pass_says_where_rounding_decided_it_and_is_narrow_only_on_its_limit():
    [narrow], [clear] = (verdict(kind_of(), {"x_value": each}, most="0.2")["checks"] for each in (0.24, 0.05))
    assert narrow["value"] == "0.24 %, rounds to 0.2"
    assert (is_marginal(narrow), is_marginal(clear)) == (True, False)


def test_each_test_of_a_sample_stands_by_itself():
    tests = [(kind_of(), 1), (kind_of(), 9), (kind_of({"label": "pH", "unit": ""}, id="2", name="pH"), 7)]
    sources = [
        source_of(kind, evaluate(kind, {"x_value": value}), id=str(value), label="", approved=True)
        for kind, value in tests
    ]
    summary = sum_together(sources)
    assert [each for each in summary["findings"] if "tests" in each] == []
    assert sorted(summary["counted"]) == ["1", "7", "9"]
    named = [(each["name"], each["text"]) for each in summary["defined"]]
    assert named == [("Salts: Sulfate", "1"), ("Salts: Sulfate", "9"), ("pH", "7")]
