"""Several sheets, tests and forms; what a cell may hold; and the sheet's own answers."""

from datetime import date, time

import pytest

from apps.exchange.forms.teaching import try_form
from tests.support import workbooks
from tests.support.forms import SIEVE_CELLS, as_csv, as_file, attempt, numbers, read, refusal, sieve_rows, taught
from tests.support.workbooks import FAILED, Formula, Percent

OTHER = {"sample": "BH2", "dry_kg": 0.8, "masses": (25, 140, 310, 260)}


def tins(title, *waters):
    return [[title], ["Darbe", "Su (%)"], *([15 + 7 * n, water] for n, water in enumerate(waters))]


def test_each_filled_copy_in_a_workbook_is_a_test():
    form = taught("sieve", {"Elek": sieve_rows(), "Notlar": [["Kuru numune", "105 °C"]]}, SIEVE_CELLS)
    blank = [
        [cell if column != 1 or n == 5 else "" for column, cell in enumerate(row)] for n, row in enumerate(sieve_rows())
    ]
    reading = attempt(form, {"Kapak": [["Rapor"]], "Boş": blank, "B": sieve_rows(**OTHER), "A": sieve_rows()})
    assert [(each.place, each.sample) for each in reading.tests] == [("B", "BH2"), ("A", "BH1-1")]
    assert (reading.obstacles, reading.problems) == ([], [])
    broken = sieve_rows(**OTHER)
    broken[5][1] = "Kalan (kg)"
    assert 'B!B6 says "Kalan (kg)"' in refusal(form, {"A": sieve_rows(), "B": broken})
    assert "no readings are filled in" in refusal(form, {"Boş": blank})


def test_a_form_may_give_several_kinds_from_sheets_that_are_renamed_and_reordered():
    limits = {"liquid_limit_trials.blows": "'Kıvam 1'!A3:A5", "liquid_limit_trials.water_content_pct": "Kıvam 1!B3:B5"}
    cells = SIEVE_CELLS | {"more": [{"kind": "atterberg", "cells": limits}]}
    form = taught("sieve", {"Elek": sieve_rows(), "Kıvam 1": tins("Likit limit", 44, 42, 41)}, cells)
    reading = attempt(form, {"LL": tins("Likit limit", 60, 57, 55, 54), "Dane": sieve_rows(**OTHER)})
    assert [(each.kind, each.sample) for each in reading.tests] == [("sieve", "BH2"), ("atterberg", "BH2")]
    assert len(numbers(reading)[1]["liquid_limit_trials"]) == 4
    assert '"Darbe" is missing' in refusal(form, {"Dane": sieve_rows()})


def test_sheets_that_are_alike_are_told_by_title_or_name():
    cells = {"liquid_limit_trials.water_content_pct": "A!B3:B4", "oven_dried_trials.water_content_pct": "B!B3:B4"}
    titled = taught("atterberg", {"A": tins("Doğal", 50, 48), "B": tins("Etüv", 40, 38)}, cells)
    [readings] = read(titled, {"A": tins("Etüv", 30, 28), "B": tins("Doğal", 60, 58)})
    assert readings["liquid_limit_trials"][0] == {"water_content_pct": 60}
    same = taught("atterberg", {"A": tins("Limit", 50, 48), "B": tins("Limit", 40, 38)}, cells)
    [readings] = read(same, {"B": tins("Limit", 30, 28), "A": tins("Limit", 60, 58)})
    assert readings["liquid_limit_trials"][0] == {"water_content_pct": 60}
    assert "only its name tells it" in refusal(same, {"X": tins("Limit", 30, 28), "Y": tins("Limit", 60, 58)})
    assert "all have the labels" in refusal(same, {name: tins("Limit", 30, 28) for name in "ABC"})


def test_a_long_table_is_parted_into_samples_and_specimens():
    rows = [["Probe", "Nr", "Auflast", "Weg", "Kraft"], ["P1", 1, 50, 1, 60], ["", "", "", 2, 90], ["", 2, 50, 1, 70]]
    cells = {"@sample": "A2:A4", "@specimen": "B2:B4", "specimens.normal_kpa": "C2:C4"}
    cells |= {"specimens.rows.displacement_mm": "D2:D4", "specimens.rows.load_n": "E2:E4"}
    first, second = read(taught("direct_shear", rows, cells), [*rows, ["P2", 1, 100, 1, 95], ["P2", 1, 100, 2, 140]])
    assert [[row["load_n"] for row in each["rows"]] for each in first["specimens"]] == [[60, 90], [70]]
    assert second["specimens"] == [
        {"normal_kpa": 100, "rows": [{"displacement_mm": 1, "load_n": 95}, {"displacement_mm": 2, "load_n": 140}]}
    ]
    assert "only one" in refusal(taught("direct_shear", rows, cells), [*rows, ["", 2, 75, 2, 99]])


def test_two_samples_side_by_side_with_a_group_a_shared_cell_and_a_choice():
    def rows(effort, *points):
        head = [
            ["Energía", effort],
            ["Gruesos", Percent(0.12)],
            ["Molde", 4200],
            [],
            ["Muestra", "M-1", "Muestra", "M-2"],
        ]
        return {"H": [*head, ["Densidad", "Agua", "Densidad", "Agua"], *points]}

    def cells(density, water):
        ranges = {"points.dry_density_mg_m3": {"at": f"{density}7:{density}8", "unit": "pcf"}}
        effort = {"effort": {"at": "B1", "means": {"Modificado": "modified"}}, "oversize.retained_pct": "B2"}
        return ranges | effort | {"@sample": f"{water}5", "points.water_content_pct": f"{water}7:{water}8"}

    points = [[110, 8, 100, 14], [115, 10, 104, 16], [113, 12]]
    form = taught("proctor", rows("Modificado", *points[:2]), cells("A", "B") | {"more": [{"cells": cells("C", "D")}]})
    reading = attempt(form, rows("Modificado", *points))
    assert [(each.sample, len(each.readings["points"])) for each in reading.tests] == [("M-1", 3), ("M-2", 2)]
    second = numbers(reading)[1]
    assert (second["effort"], second["oversize"]) == ("modified", {"retained_pct": 12})
    assert second["points"][0]["dry_density_mg_m3"] == pytest.approx(1.6018, abs=1e-4)
    assert "none of the choices" in refusal(form, rows("Normal", *points))


def test_the_better_form_wins_only_if_it_is_clearly_better():
    def form(name, title, **more):
        return taught("atterberg", tins(title, 44, 42), {"liquid_limit_trials.water_content_pct": "B3:B4"} | more, name)

    plain, twin, file = form("Plain", "Limit"), form("Twin", "Limit"), tins("Limit", 50, 49)
    fuller = form("Fuller", "Limit", **{"liquid_limit_trials.blows": "A3:A4"})
    cone, cup = form("Cone", "Limit", method={"value": "cone_80g"}), form("Cup", "Kap", method={"value": "cup"})
    assert attempt([twin, plain], file).form is twin
    assert attempt([plain, fuller], file).form is fuller
    assert attempt([cup, cone], file).form is cone
    assert "which read it differently" in refusal([cone, plain], file)
    assert read([cone, plain], file, form=str(cone.pk))[0]["method"] == "cone_80g"
    assert "Do its fixed values hold" in refusal(cup, file)
    assert read(cup, file, form=str(cup.pk))[0]["method"] == "cup"
    assert attempt(plain, [["Something", "else"], [1, 2]]) is None


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_a_form_taught_on_one_format_reads_the_others(write):
    rows = sieve_rows(**OTHER)
    rows[1][4], rows[12][1] = date(2025, 4, 3), Percent(0.081)
    [test] = attempt(taught("sieve", sieve_rows(), SIEVE_CELLS), write({"Elek": rows})).tests
    assert (test.details["tested_on"], test.answers[0].number, test.readings["pan_g"]) == (date(2025, 4, 3), 8.1, "65")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [(Formula("=1+1"), "no stored value"), (FAILED, "an error"), (date(2025, 1, 2), "a date"), (Percent(0.5), '"%"')],
    ids=["formula", "error", "date", "percent"],
)
def test_a_cell_that_is_no_mass_is_named(cell, cause):
    rows = sieve_rows()
    rows[9][1] = cell
    message = refusal(taught("sieve", sieve_rows(), SIEVE_CELLS), {"Elek": rows})
    assert message.startswith("B10, ")
    assert cause in message


def test_the_example_settles_the_decimal_mark_the_order_of_a_date_and_the_alphabet():
    def file(day, tare):
        return as_csv([["Дата", day], ["Тара", tare], ["Влажный", 30], ["Сухой", 26]], ";").decode().encode("cp1251")

    cells = {"@tested_on": "B1", "trials.tare_g": "B2", "trials.wet_g": "B3", "trials.dry_g": "B4"}
    [test] = attempt(
        taught("water_content", file("24/03/2025", "10,5"), cells, encoding="cp1251"), file("03/04/2025", "9,125")
    ).tests
    assert (test.details["tested_on"], test.readings["trials"][0]["tare_g"]) == (date(2025, 4, 3), "9.125")
    unsure = taught("water_content", file("2025-03-24", 10), cells, encoding="cp1251")
    assert [each["name"] for each in attempt(unsure, file("03/04/2025", "9,125")).open_questions] == [
        "dates",
        "decimal",
    ]


def test_clock_times_take_the_date_tested_and_one_temperature_holds_for_all():
    rows = [["Tarih", date(2025, 3, 24)], ["Isı", 21], ["Saat", "Okuma"], [time(9, 2), 30], [time(9, 30), 25]]
    cells = {"@tested_on": "B1", "rows.temperature_c": "B2", "rows.read_at": "A4:A5", "rows.reading": "B4:B5"}
    [readings] = read(taught("hydrometer", {"H": rows}, cells), {"H": rows})
    assert readings["rows"][1] == {"read_at": "2025-03-24 09:30", "reading": 25, "temperature_c": 21}


def test_a_trial_reads_what_it_can_and_says_where_the_rest_fails():
    rows = [["Dry mass (kg)", 0.5], ["Sieve", "Mass"], [4, 100], [10, "x"], [200, 300]]
    cells = {"dry_mass_g": "B1", "sieves.size_mm": "A3:A5", "sieves.retained_g": "B3:B5", "pan": "B9"}
    trial = try_form(content=as_file(rows), kind="sieve", cells=cells)
    assert [(each.key, each.at) for each in trial.errors] == [
        ("sieves.retained_g", "B4"),
        ("pan", ""),
        ("sieves.size_mm", ""),
    ]
    assert (trial.tests[0].readings["dry_mass_g"], trial.labels["dry_mass_g"]) == ("0.5 kg", ["Dry mass (kg)"])


def compared(rows, kind, cells):
    [test] = try_form(content=as_file(rows), kind=kind, cells=cells).tests
    return [(each["theirs"], each["ours"], each["agrees"]) for each in test.comparisons]


@pytest.mark.parametrize(
    ("theirs", "unit", "expected"),
    [  # 4 g of water in 15 g of soil is 26.667 %
        (27, "", ("27", "27", True)),
        (26.7, "", ("26.7", "26.7", True)),
        (26.6, "", ("26.6", "26.7", False)),
        (26.666666666667, "", ("26.67", "26.67", True)),
        (21.052631578947, "", ("21.05", "26.67", False)),
        (0.267, "fraction", ("0.267", "0.267", True)),
        (Percent(0.265), "", ("26.5", "26.7", False)),
        (FAILED, "", ("#ERROR!", "27", False)),
    ],
)
def test_an_answer_is_compared_to_its_own_precision_in_its_own_unit(theirs, unit, expected):
    rows = {"S": [["Tara", 10], ["Yaş", 29], ["Kuru", 25], ["Sonuç", theirs]]}
    cells = {"trials.tare_g": "B1", "trials.wet_g": "B2", "trials.dry_g": "B3"}
    assert compared(rows, "water_content", cells | {"results.water_content_pct": {"at": "B4", "unit": unit}}) == [
        expected
    ]


def test_a_column_of_answers_is_compared_row_by_row():
    rows = [["Kuru", 200], ["Göz", "Kalan", "Geçen"], [0.075, 100, 25], [2, 50, 74.5], ["Tava", 50]]
    cells = {"dry_mass_g": "B1", "sieves.size_mm": "A3:A4", "sieves.retained_g": "B3:B4", "pan_g": "B5"}
    expected = [("25.0", "25.0", True), ("74.5", "75.0", False)]
    assert compared(rows, "sieve", cells | {"results.passing.passing_pct": "C3:C4"}) == expected
    assert compared(rows, "sieve", cells | {"results.sieves.passing_pct": "C3:C4"}) == expected


def test_a_title_may_hold_the_samples_name():
    sheets = {name: tins(f"Likit limit, {name}", 44, 42) for name in ("BH1", "BH2")}
    reading = attempt(taught("atterberg", sheets, {"liquid_limit_trials.water_content_pct": "B3:B4"}), sheets)
    assert ([each.place for each in reading.tests], reading.problems) == (["BH1", "BH2"], [])
