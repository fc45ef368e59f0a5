"""A job's own words, and the ways in which its people write dates and lengths."""

import json
import re
from datetime import date

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.position import read_length
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.spelling import spelt
from apps.domain.measures.typed_dates import day_comes_first, read_date
from apps.domain.presentation.entries import apply_entries, show_entries
from apps.domain.presentation.layout import layout
from apps.domain.registry import KINDS
from apps.domain.specifications.rounded import with_rounding
from apps.domain.specifications.verdicts import judge


@pytest.mark.parametrize(
    ("standard", "own", "said"),
    [
        ("astm", "Mould + soil", "Mold + soil"),
        ("aashto", "Optimum water content", "Optimum moisture content"),
        ("astm", "Bulk density", "Wet density"),
        ("astm", "Tin", "Tare no."),
        ("astm", "12 % is retained on 19 mm. Correct it.", "12 % is retained on 3/4 in. Correct it."),
        ("astm", "Tin 12 is already in the oven", "Tare 12 is already in the oven"),
        ("astm", "Passing 4.75 mm at least 40 %", "Passing No. 4 at least 40 %"),
        ("astm", "35 % passes 0.075 mm", "35 % passes No. 200"),
        ("astm", "the 19 mm sieve", "the 3/4 in. sieve"),
        ("bs", "35 % passes 0.063 mm", "35 % passes 63 µm"),
    ],
)
def test_a_job_has_its_own_words(standard, own, said):
    assert spelt(own, standard) == said


@pytest.mark.parametrize(
    ("standard", "words"),
    [
        ("bs", "Mould, tin and water content; passing 2 mm"),
        ("astm", "D10 is 0.075 mm, and the cone sank 2 mm"),
        ("astm", "Passing 0.002 mm; the 14.75 mm sieve"),
        ("astm", "Testing the setting of TIN-4"),
        ("astm", '"old mould" is not a number.'),
    ],
)
def test_other_words_and_sizes_stay(standard, words):
    assert spelt(words, standard) == words


def test_what_a_user_typed_stays():
    assert spelt("Mould Big Mould is overdue.", "astm", ["big mould"]) == "Mold Big Mould is overdue."


@pytest.mark.parametrize("kind", KINDS)
def test_no_us_sheet_has_a_british_label_or_another_name(kind):
    own, said = (json.dumps(layout(KINDS[kind].readings, "pcf", standard)) for standard in ("", "astm"))
    shown = re.findall(r'"(?:label|help|section)": "([^"]*)"', said)
    assert not re.findall(r"(?i)mould|\btins?\b|water content|bulk density", " ".join(shown))
    assert re.findall(r'"name": "\w+"', own) == re.findall(r'"name": "\w+"', said)


def test_a_probe_is_in_inches_and_an_older_depth_keeps_its_millimetres():
    gauge = KINDS["nuclear_gauge"]
    typed = apply_entries(gauge.readings, {}, {"probe_depth_mm": "6"}, "pcf")
    assert evaluate(gauge, typed, "astm").readings["probe_depth_mm"] == 152.4
    assert show_entries(gauge.readings, typed, "pcf") == {"probe_depth_mm": "6"}
    assert show_entries(gauge.readings, {"probe_depth_mm": "150"}, "pcf") == {"probe_depth_mm": "150 mm"}


@pytest.mark.parametrize(
    "text", ["8'6\"", "8' 6\"", "8'-6\"", "8 ft 6 in", "8ft. 6in.", "8’6”", "8′ 6″", "8'6''", "8'6", "8.5'", '102"']
)
def test_feet_and_inches(text):
    assert read_length(text, "depth_m", "pcf") == read_length(text, "depth_m", "mg_m3") == 2.5908


@pytest.mark.parametrize(("text", "mm"), [('6"', 152.4), ("-1'6\"", -457.2), ("1' 6 1/2\"", 469.9), ("1'½\"", 317.5)])
def test_signs_and_fractions_of_an_inch(text, mm):
    assert parse_quantity(text, "length_mm") == mm


@pytest.mark.parametrize(
    ("text", "name"), [("8'14\"", "depth_m"), ("8.5'6\"", "depth_m"), ("8'6 m", "depth_m"), ("8'6\"", "wet_g")]
)
def test_what_is_not_feet_and_inches_is_refused(text, name):
    with pytest.raises(ValueError, match=r"not a length|does not fit"):
        parse_quantity(text, name)


@pytest.mark.parametrize(
    "text", ["Dec 11, 2026", "december 11th 2026", "11 Dec 26", "11-Dec-2026", "2026-12-11", "Dec. 11, 2026"]
)
def test_a_date_with_one_reading(text):
    assert read_date(text) == read_date(text, day_first=False) == date(2026, 12, 11)


def test_a_date_with_two_readings_needs_a_convention():
    assert read_date("12/10/2026", day_first=False) == date(2026, 12, 10)
    assert read_date("12/10/2026", day_first=True) == date(2026, 10, 12)
    assert read_date("25/12/2026", day_first=False) == date(2026, 12, 25)
    with pytest.raises(ValueError, match="could be 12 Oct 2026 or 10 Dec 2026"):
        read_date("12/10/2026")
    assert day_comes_first(["1/2/26", "25/2/26"], usual=False) is True
    assert day_comes_first(["2/25/26", "25/2/26"], usual=False) is None


def shown(rules, kind, **results):
    calculation = Calculation("astm", {}, results, {})
    stored = judge(rules, kind, calculation)
    [check] = with_rounding(stored, kind, calculation)["checks"]
    assert stored == judge(rules, kind, calculation)
    return check["value"]


@pytest.mark.parametrize(
    ("least", "compaction", "value"),
    [
        ("95", 94.9, "94.9 %, rounds to 95"),
        ("95", 94.96, "94.96 %, rounds to 95"),
        ("95", 94.52, "94.52 %, rounds to 95"),  # 94.5 would round to 94
        ("95.0", 94.97, "94.97 %, rounds to 95.0"),
        ("95", 95.2, "95 %"),
        ("95", 0.95 * 100, "95 %"),
        ("95", 94.5, "94 %"),
    ],
)
def test_a_verdict_says_where_rounding_decided_it(least, compaction, value):
    assert shown({"least_compaction_pct": least}, "sand_cone", relative_compaction_pct=compaction) == value


def test_every_sort_of_rule_says_it():
    window = {"least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}
    assert shown(window, "sand_cone", from_optimum_pct=-2.3) == "-2.3 %, rounds to -2"
    assert shown(window, "sand_cone", from_optimum_pct=1.7) == "2 %"
    limit = {"limits": [{"result": "liquid_limit", "most": "40"}]}
    assert shown(limit, "atterberg", liquid_limit=40.3) == "40.3, rounds to 40"
    heavy = {"limits": [{"result": "max_dry_density_mg_m3", "least": "1850", "unit": "kg/m³"}]}
    assert shown(heavy, "proctor", max_dry_density_mg_m3=1.8497) == "1849.7 kg/m³, rounds to 1850"
    envelope = {"grading": [{"size_mm": 0.075, "most_pct": "12"}]}
    assert shown(envelope, "sieve", passing=[{"size_mm": 0.075, "passing_pct": 12.4}]) == "12.4 %, rounds to 12"
