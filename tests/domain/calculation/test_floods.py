"""Readings with a great many faults get a short answer."""

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.validation import MALFORMED, MOST_FINDINGS, MOST_UNKNOWN
from apps.domain.registry import KINDS

UNKNOWN = {f"dry_mass_{number}": 1 for number in range(70_000)}


def test_unknown_names_are_counted_and_only_the_first_are_named():
    for typed, first in ((UNKNOWN, "dry_mass_0"), ({"sieves": [{}, UNKNOWN]}, "sieves.1.dry_mass_0")):
        errors = evaluate(KINDS["sieve"], typed).errors
        assert len(errors) == MOST_UNKNOWN + 1
        assert errors[0]["field"] == f"readings.{first}"
        assert errors[-1]["message"] == "… and 69,980 more."
        assert {each["code"] for each in errors} <= MALFORMED


def test_more_cells_than_any_worksheet_has_are_refused_whole():
    [error] = evaluate(KINDS["sieve"], {"splits": [{"sieves": [{"size_mm": "x"}] * 200}] * 200}).errors
    assert (error["code"], "40,201 cells" in error["message"]) == ("malformed", True)


def test_findings_are_capped_without_losing_what_stops_a_test():
    trials = [{"wet_g": "x"}] * 150 + [{"wet_g": 50, "wot_g": 1}, {"tare_g": 10, "wet_g": 70, "dry_g": 60}]
    calculation = evaluate(KINDS["water_content"], {"trials": trials})
    assert len(calculation.findings) == MOST_FINDINGS + 1
    assert calculation.findings[-1]["message"] == "… and 52 more."
    assert "unknown_field" in {each["code"] for each in calculation.errors}
    assert not calculation.is_finished
    assert calculation.results["water_content_pct"] == 20
