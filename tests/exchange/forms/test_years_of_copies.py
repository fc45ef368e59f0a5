"""Copies of a form as they drift over the years: retyped labels, and trials that come and go."""

import pytest

from apps.exchange.forms.comparing import as_shown
from apps.exchange.forms.layout.texts import key_of
from tests.support.forms import SIEVE_CELLS, attempt, read, refusal, sieve_rows, taught


@pytest.mark.parametrize(
    ("label", "retyped"),
    [
        ("Kalıp ağırlığı (g)", "KALIP AĞIRLIĞI [g]"),
        ("Çap, kalıp", "Cap kalip"),
        ("Nº de cápsula", "N°. de capsula"),
        ("Oven-dry mass", "Oven dry mass"),
        ("盒质量", "盒 质 量"),
        ("التربة قبل الاختبار", "التربه قبل الإختبار"),
    ],
)
def test_a_label_may_be_retyped(label, retyped):
    form = taught("proctor", [["Proctor"], [label, 4210]], {"mould_g": "B2"})
    assert read(form, [["Proctor"], [retyped, 4300]])[0]["mould_g"] == 4300


@pytest.mark.parametrize(
    ("one", "other"),
    [("Passing 2.5 mm", "Passing 25 mm"), ("+No. 4", "-No. 4"), ("Retained %", "Retained"), ("मिल", "मूल")],
)
def test_signs_figures_and_vowels_still_tell_labels_apart(one, other):
    assert key_of(one) != key_of(other)


def limits(liquid, plastic):
    """Both limits share their rows, and their titles stand over the blows, which only one has."""
    count = range(liquid + plastic)
    return [
        ["Uraian", "Batas cair", *[""] * (liquid - 1), "Batas plastis"],
        ["Pukulan", *(40 - 6 * n for n in range(liquid))],
        ["Cawan", *(f"C{n}" for n in count)],
        ["Basah", *(40 + n * n for n in count)],
        ["Kering", *(30 + n for n in count)],
    ]


PLASTIC = {"plastic_limit_trials.wet_g": "F4:G4", "plastic_limit_trials.dry_g": "F5:G5"}


@pytest.mark.parametrize(("liquid", "plastic"), [(3, 3), (5, 1), (5, 2), (4, 1)])
def test_the_title_that_ends_one_table_opens_the_next(liquid, plastic):
    cells = {f"liquid_limit_trials.{name}": f"B{n}:E{n}" for name, n in (("blows", 2), ("wet_g", 4), ("dry_g", 5))}
    [readings] = read(taught("atterberg", limits(4, 2), cells | PLASTIC), limits(liquid, plastic))
    assert [row["dry_g"] for row in readings["liquid_limit_trials"]] == [30 + n for n in range(liquid)]
    assert [row["dry_g"] for row in readings["plastic_limit_trials"]] == [30 + liquid + n for n in range(plastic)]


def test_trials_that_are_told_only_by_their_place_are_refused_once_a_title_moves():
    form = taught("atterberg", limits(4, 2), PLASTIC)
    assert len(read(form, limits(4, 2))[0]["plastic_limit_trials"]) == 2
    assert '"Batas plastis" has moved' in refusal(form, limits(3, 3))


def sieving(upper="Material retido", unit="(g)", name="Ana Reis"):
    return [["Operador", name, upper], ["Peneira", "Abertura", "Massa"], ["", "(mm)", unit], ["", 2, 90], ["", 1, 130]]


def test_a_changed_upper_heading_is_told_of_and_a_changed_unit_is_named():
    form = taught("sieve", sieving(), {"sieves.size_mm": "B4:B5", "sieves.retained_g": "C4:C5"})
    assert not [each for each in attempt(form, sieving(name="Rui Costa")).problems if each.level == "warning"]
    problems = attempt(form, sieving("Material retido seco")).problems
    assert any('"Material retido seco" is new' in each.message for each in problems)
    assert 'The label "Massa (g)" is missing. C3 says "(kg)".' in refusal(form, sieving(unit="(kg)"))


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("Material retido", "Material retido acumulado"),
        ("Material retido", "Acumulado"),
        ("Retido acumulado", "Retido"),
    ],
)
def test_an_upper_heading_that_changes_the_meaning_is_refused(was, now):
    form = taught("sieve", sieving(was), {"sieves.size_mm": "B4:B5", "sieves.retained_g": "C4:C5"})
    assert f'"Massa (g)" no longer fits: C1 says "{now}" beside it, where the form has "{was}"' in refusal(
        form, sieving(now)
    )


def test_unknown_words_over_masses_that_never_fall_are_refused():
    form = taught("sieve", sieve_rows(), SIEVE_CELLS)
    rising, usual = sieve_rows(masses=(10, 40, 90, 200)), sieve_rows()
    rising[4] = usual[4] = ["", "Kümülatif"]
    assert '"Kalan (g)" no longer fits: B5 says "Kümülatif"' in refusal(form, rising)
    assert attempt(form, usual).is_sound


@pytest.mark.parametrize(
    ("names", "told"),
    [
        (["P1", "P1", "P2", "P2", "", "P3"], [("warning", "A6")]),
        (["P1", "", "P2", "", "", ""], [("info", "A3"), ("warning", "A5")]),
        (["", "", "P2", "", "P3", ""], [("warning", "A2"), ("info", "A5")]),
        (["P1", "", "P2", "", "P3", ""], [("info", "A3")]),
        (["P1", "〃", "P2", "P2", "P3", "P3"], []),
    ],
)
def test_a_forgotten_name_in_a_register_is_told_of(names, told):
    def register(names):
        rows = [[name, 10 + n, 30 + 3 * n, 26 + 2 * n] for n, name in enumerate(names)]
        return [["Probe", "Tara", "Feucht", "Trocken"], *rows]

    cells = {"@sample": "A2:A4", "trials.tare_g": "B2:B4", "trials.wet_g": "C2:C4", "trials.dry_g": "D2:D4"}
    problems = attempt(taught("water_content", register(["P1", "", "P2"]), cells), register(names)).problems
    assert [(each.level, each.at) for each in problems if "names no sample" in each.message] == told


def test_an_answer_is_shown_without_a_formulas_figures():
    readings = (attempt(taught("sieve", sieve_rows(), SIEVE_CELLS), sieve_rows(fines=each)) for each in (37 / 3, 12.3))
    assert [as_shown(each.tests[0].answers[0]) for each in readings] == ["12.33", "12.3"]


def test_a_blank_sieve_is_empty_only_if_the_masses_add_up_or_the_user_says_so():
    def rows(*masses):
        sheet = sieve_rows(masses=masses)
        sheet[6][1], sheet[8][1] = "", "-"
        return sheet

    def masses(form, sheet, **answers):
        return [row.get("retained_g") for row in read(form, sheet, **answers)[0]["sieves"]]

    form, short = taught("sieve", sieve_rows(), SIEVE_CELLS), rows(0, 80, 7, 150)
    assert masses(form, rows(0, 80, 0, 150)) == [0, 80, 0, 150]
    assert "The first sieves have no mass" in refusal(form, short)
    assert masses(form, short, blanks="unweighed") == [None, 80, None, 150]
    assert masses(taught("sieve", short, SIEVE_CELLS, blanks="zero"), short) == [0, 80, None, 150]


def test_ditto_marks_name_no_sample_and_zeros_are_no_trial():
    rows = [["Probe", "Tara", "Feucht", "Trocken"], ["P1", 10, 30, 26], ["", 11, 33, 28], ["P2", 12, 35, 29]]
    cells = {"@sample": "A2:A4", "trials.tare_g": "B2:B4", "trials.wet_g": "C2:C4", "trials.dry_g": "D2:D4"}
    reading = attempt(taught("water_content", rows, cells), [*rows, ["〃", 14, 39, 31], ["", 0, 0, 0]])
    assert [(each.sample, len(each.readings["trials"])) for each in reading.tests] == [("P1", 2), ("P2", 2)]


def test_a_copy_that_lacks_an_answer_is_still_read():
    reading = attempt(taught("sieve", sieve_rows(), SIEVE_CELLS), sieve_rows()[:-1])
    assert reading.is_sound
    assert any('"İnce oranı" is missing, so that answer was not compared' in each.message for each in reading.problems)
