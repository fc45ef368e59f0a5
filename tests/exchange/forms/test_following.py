"""A form's labels lead to its cells in another file, or the file is refused with the label at fault."""

import pytest

from tests.support.forms import SIEVE_CELLS, as_csv, attempt, read, refusal, sieve_rows, taught
from tests.support.workbooks import xlsx

TINS = {"trials.tare_g": "B3:B4", "trials.wet_g": "C3:C4", "trials.dry_g": "D3:D4"}
TIN_ROWS = [["Wassergehalt"], ["Schale", "Tara", "Feucht", "Trocken"], ["A1", 10, 30, 26], ["A2", 11, 33, 28]]


@pytest.fixture(scope="module")
def sieve():
    return taught("sieve", sieve_rows(), SIEVE_CELLS, "Elek")


def masses(readings):
    return [row.get("retained_g") for row in readings["sieves"]]


def changed(*edits, rows=None):
    """Each edit is a row's number and a row to insert there; or a row's number, a column's index and a value."""
    rows = [list(each) for each in rows or sieve_rows()]
    for number, *edit in edits:
        if len(edit) == 1:
            rows.insert(number - 1, edit[0])
        else:
            rows[number - 1] += [""] * (edit[0] + 1 - len(rows[number - 1]))
            rows[number - 1][edit[0]] = edit[1]
    return rows


def warnings(form, rows):
    return [each.message for each in attempt(form, rows).problems if each.level == "warning"]


FOLLOWED = {
    "other data in the head": [(2, 1, "Kil örneği"), (3, 1, "Mehmet Öz")],
    "a blank row inside": [(9, [])],
    "a new line above": [(3, ["Proje", "Baraj"])],
    "capitals and a colon": [(4, 0, "KURU  NUMUNE:")],
    "a reworded panel": [(6, 3, "Denetim")],
    "a reworded total": [(12, 0, "Genel toplam")],
    "a unit in the cell": [(8, 1, "0,08 kg")],
}


@pytest.mark.parametrize("name", FOLLOWED)
def test_harmless_changes_are_followed(sieve, name):
    [readings] = read(sieve, changed(*FOLLOWED[name]))
    assert (masses(readings), readings["pan_g"], readings["dry_mass_g"]) == ([10, 80, 200, 150], 60, 500)


REFUSED = {
    "another unit": ([(6, 1, "Kalan (kg)")], 'The label "Kalan (g)" is missing. B6 says "Kalan (kg)".'),
    "a unit beside the value": ([(4, 2, "g")], 'followed by "g", but the form was taught in kg'),
    "a row of units": ([(7, ["mm", "kg"])], '"mm" is not a number'),
    "a label twice": ([(5, ["Kuru numune", 0.4])], '"Kuru numune" stands twice (A4, A5), but once on the form'),
    "a second value": ([(4, 2, 0.48)], '"Kuru numune" has more values'),
    "a value on the other side": ([(4, 1, ""), (5, 0, 0.5)], "on another side"),
    "a new row under the table": ([(11, ["D60", 0.9])], 'A11, in the table of "Göz açıklığı": "D60" is not a number'),
    "an unnamed total": ([(11, ["", 440])], "Is it a total, or unfinished?"),
    "a sieve after the pan": ([(12, [0.063, 9])], "more readings after the line that ends it"),
    "sieves after the total and a gap": ([(13, 0, 0.063), (13, []), (15, ["İnce oranı", 12])], "more readings after"),
    "figures after a long gap": ([(10, [])] * 5, "after a gap there are more figures"),
    "text for a mass": ([(8, 1, "döküldü")], '"döküldü" is not a number'),
    "an error": ([(8, 1, "#REF!")], "B8, retained: This holds an error"),
    "a date that is none": ([(2, 4, "dün")], "E2, tested on"),
    "no pan": ([(11, 0, "Kap")], '"Tava" is missing'),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_in_doubt_is_refused_by_its_label_or_cell(sieve, name):
    edits, cause = REFUSED[name]
    assert cause.lower() in refusal(sieve, changed(*edits)).lower()


def test_gaps_and_new_figures_are_told_of(sieve):
    assert warnings(sieve, changed((8, 1, ""))) == ['B8, for "Kalan (g)", is blank.']
    assert warnings(sieve, changed((4, 1, ""))) == ['B4, for "Kuru numune", is blank.']
    assert warnings(sieve, changed((5, ["Yıkanmış", 0.44]))) == ['Not on the form, and so not read: "Yıkanmış".']
    assert "was not read" in warnings(taught("water_content", TIN_ROWS, TINS), [*TIN_ROWS, ["A3", "verschüttet"]])[0]
    assert 'The title "Elek analizi"' in warnings(sieve, changed((1, 0, "Başka deney")))[0]


def test_swapped_columns_take_the_pan_with_them(sieve):
    rows = [[row[1], row[0], *row[2:]] if n >= 6 else row for n, row in enumerate(sieve_rows(), 1)]
    [readings] = read(sieve, rows)
    assert (masses(readings), readings["pan_g"]) == ([10, 80, 200, 150], 60)


@pytest.mark.parametrize(("old", "new"), [("All masses in g", "All masses in kg"), ("Масса, г", "Масса, кг")])
def test_a_unit_may_be_stated_anywhere(old, new):
    form = taught("water_content", [*TIN_ROWS, [], ["", "", "", "", "", old]], TINS)
    assert f'F6 says "{new}", where the form has "{old}"' in refusal(form, [*TIN_ROWS, [], ["", "", "", "", "", new]])


@pytest.mark.parametrize("pan", ["Pan", 0])
def test_a_range_may_be_drawn_over_blank_rows_and_the_pan(pan):
    def rows(*sieves):
        return [["Dry", 500], ["Size", "Left"], *sieves, [pan, 20], ["Sum", 500]]

    form = taught(
        "sieve", rows([2, 180], [1, 200], [0.5, 100], [], []), {"sieves.size_mm": "A3:A9", "sieves.retained_g": "B3:B9"}
    )
    for sieves in ([[5, 30], [2, 50], [1, 70], [0.5, 110], [0.2, 90], [0.1, 60], [0.075, 70]], [[2, 300], [1, 180]]):
        [readings] = read(form, rows(*sieves))
        assert (masses(readings), readings["pan_g"]) == ([mass for _, mass in sieves], 20)


def test_a_panel_that_stays_put_does_not_end_a_grown_table():
    def rows(count):
        table = [["Tara", "Feucht", "Trocken"], *([10 + n, 31 + n * n, 26 + n] for n in range(count))]
        panel = ["Gerät", "", "", "Ofen", "Waage", "", ""]
        return [[word, *row] for word, row in zip(panel, table + [[]] * 6, strict=False)]

    form = taught(
        "water_content", rows(2), {"trials.tare_g": "B2:B3", "trials.wet_g": "C2:C3", "trials.dry_g": "D2:D3"}
    )
    assert len(read(form, rows(6))[0]["trials"]) == 6


def test_rows_that_nothing_labels_must_stay_as_they_are():
    def rows(*more):
        return [["Tara", "Feucht", "Trocken"], [10, 30, 26], [11, 33, 28], *more, [12, 20, 19]]

    form = taught("water_content", rows(), {"trials.tare_g": "A2:A3", "trials.wet_g": "B2:B3", "trials.dry_g": "C2:C3"})
    assert len(read(form, rows())[0]["trials"]) == 2
    assert "changed in length" in refusal(form, rows([14, 35, 29]))


def test_another_samples_rows_are_not_more_trials():
    def rows(*names):
        return [["Probe", "Tara", "Feucht", "Trocken"], *([name, 10, 30 + n * n, 26] for n, name in enumerate(names))]

    form = taught(
        "water_content", rows("P1", "P1"), {name: at.replace("3:", "2:").replace("4", "3") for name, at in TINS.items()}
    )
    assert len(read(form, rows("P7", "P7", "P7"))[0]["trials"]) == 3
    assert "another test's readings" in refusal(form, rows("P7", "P7", "P8"))


def test_parts_with_the_same_labels_are_told_by_their_titles():
    def part(title, water):
        return [[title], ["Golpes", "Humedad"], *([20 + 5 * n, each] for n, each in enumerate(water)), []]

    natural, dried = part("Suelo natural", [52, 50]), part("Secado al horno", [41, 40])
    cells = {"liquid_limit_trials.water_content_pct": "B3:B4", "oven_dried_trials.water_content_pct": "B8:B9"}
    form = taught("atterberg", natural + dried, cells)
    [readings] = read(form, dried + natural)
    assert [row["water_content_pct"] for row in readings["liquid_limit_trials"]] == [52, 50]
    assert '"Secado al horno"' in refusal(form, natural + part("Repetición", [41, 40]))
    assert "stands once" in refusal(form, natural)


def test_fixed_sizes_hold_only_for_the_rows_that_they_were_given_for():
    def rows(*names):
        return [["Tamiz", "Retenido"], *([name, 10 + n * n] for n, name in enumerate(names))]

    cells = {"sieves.size_mm": {"value": ["No. 4", 2, 0.075]}, "sieves.retained_g": "B2:B4"}
    form = taught("sieve", rows("Grueso", "Medio", "Fino"), cells)
    assert [row["size_mm"] for row in read(form, rows("Grueso", "Medio", "Fino"))[0]["sieves"]] == [4.75, 2, 0.075]
    assert "fixed values" in refusal(form, rows("Grueso", "Fino", "Medio"))


def test_labels_may_stand_above_their_values_or_share_their_cells():
    def rows(name, soil, tare):
        return [[f"Sample: {name}", f"Oven = {tare + 95} °C"], [], ["Soil", "Tare", "Wet", "Dry"], [soil, tare, 30, 26]]

    cells = {
        "@sample": "A1",
        "oven_temperature_c": "B1",
        "trials.tare_g": "B4",
        "trials.wet_g": "C4",
        "trials.dry_g": "D4",
    }
    form = taught("water_content", rows("A/1", "Clay", 10), cells)
    reading = attempt(form, [[], *rows("B/7", "Silty sand", 12)])
    assert reading.tests[0].sample == "B/7"
    assert reading.tests[0].readings == {
        "oven_temperature_c": "107",
        "trials": [{"tare_g": "12", "wet_g": "30", "dry_g": "26"}],
    }
    assert "more values" in refusal(form, [*rows("B/7", "Clay", 12), ["Clay", 11, 31, 27]])


def test_the_teacher_may_say_which_text_is_the_label():
    def rows(soil):
        return [["Soil", "Water"], [soil, 21.5]]

    form = taught("water_content", rows("Clay"), {"trials.water_content_pct": {"at": "B2", "label": "B1"}})
    assert read(form, rows("Sand")) == [{"trials": [{"water_content_pct": 21.5}]}]


def test_merged_cells_count_as_one():
    rows = [["Masa seca", "", 500], ["Tamiz", "", "Retenido"], [2, "", 180], [1, "", 300]]
    merged = ["A1:B1", "C1:D1", *(f"{a}{n}:{b}{n}" for n in (2, 3, 4) for a, b in ("AB", "CD"))]
    cells = {"dry_mass_g": "C1:D1", "sieves.size_mm": "A3:B4", "sieves.retained_g": "C3:D4"}
    [readings] = read(taught("sieve", xlsx({"Hoja": rows}, merged), cells), as_csv([*rows, [0.5, "", 15]]))
    assert (readings["dry_mass_g"], masses(readings)) == (500, [180, 300, 15])


def test_a_new_column_may_name_other_samples_and_new_words_may_change_a_heading(sieve):
    form = taught("water_content", TIN_ROWS, TINS)
    rows = [["Wassergehalt"], ["Probe", *TIN_ROWS[1]], ["P1", *TIN_ROWS[2]], ["P1", *TIN_ROWS[3]]]
    assert warnings(form, rows) == ['A2: "Probe" is not on the form, and was not read.']
    assert '"P1" gives way to "P2"' in refusal(form, [*rows, ["P2", "A3", 12, 40, 33]])
    assert '"Toplamlı" is new beside "Kalan (g)"' in warnings(sieve, changed((5, 1, "Toplamlı")))[0]


def test_unused_times_that_double_are_no_total():
    rows = [["Zeit", "Lesung"], [0.25, 30], [0.5, 29], [1, 27], [2, 24]]
    form = taught("hydrometer", rows, {"rows.elapsed_min": "A2:A5", "rows.reading": "B2:B5"})
    assert len(read(form, [*rows, [4], [8]])[0]["rows"]) == 6
