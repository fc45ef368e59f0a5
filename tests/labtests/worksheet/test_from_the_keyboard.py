"""The number pad: each main test goes in from its paper sheet with digits and Enter alone, and into the right cells."""

import re

import pytest
from playwright.sync_api import expect

from apps.domain.calculation.paths import leaves
from tests.support.cells import cell, key_in, result, stored


def rows(table, columns, *lines):
    """Return the cells of a table as they are read off the paper, line by line."""
    return [
        (f"{table}.{row}.{column}", text)
        for row, line in enumerate(lines)
        for column, text in zip(columns.split(), line.split(), strict=True)
    ]


def sizes(*openings):
    return {"sieves": [{"size_mm": each} for each in openings]}


TIN = "tin tare_g wet_g dry_g"
BLANK = ("", "")  # Enter alone
# The set-up that a sheet starts with, what is typed and where it belongs, and a result with its independent arithmetic.
SHEETS = {
    "sieve": (
        sizes(19, 4.75, 0.425, 0.075),
        [
            ("dry_mass_g", "500"),
            ("washed_dry_mass_g", "405.9"),
            *rows("sieves", "retained_g", "0", "50", "150", "200"),
            ("pan_g", "5.9"),
        ],
        ("fines_pct", "20"),  # 100 × (500 − 50 − 150 − 200) / 500
    ),
    "hydrometer": (
        {"hydrometer": "152H", "rows": [{"elapsed_min": each} for each in (2, 30, 250, 1440)]},
        [
            ("dry_mass_g", "50"),
            ("specific_gravity", "2.65"),
            ("fraction_of_sample_pct", "100"),
            *rows("rows", "reading blank temperature_c", "33 2 23", "22 2 23", "12 2 23", "12 2 23"),
        ],
        ("clay_pct", "20"),  # (12 − 2) / 50 on both sides of 2 µm
    ),
    "atterberg": (
        {},
        [
            *rows("liquid_limit_trials", f"blows {TIN}", "20 1 10 24.1 20", "25 2 10 24 20", "31 3 10 23.9 20"),
            BLANK,
            *rows("plastic_limit_trials", TIN, "4 10 22 20", "5 10 22 20"),
        ],
        ("plasticity_index", "20"),  # a straight flow curve has 40 % at 25 blows; the threads hold 20 %
    ),
    "proctor": (
        {"mould_g": 4000, "mould_volume_cm3": 1000},
        [
            ("specific_gravity", "2.7"),
            *rows("points", f"mould_and_soil_g {TIN}", "5944 1 10 118 110", "6090 2 10 120 110", "6016 3 10 122 110"),
        ],
        ("max_dry_density_mg_m3", "1.900"),  # 1.8, 1.9 and 1.8 Mg/m³ at 8, 10 and 12 %
    ),
    "sand_cone": (
        {},
        [
            BLANK,
            ("sand_density_mg_m3", "1.5"),
            BLANK,
            ("cone_sand_g", "1550"),
            ("before_g", "6000"),
            ("after_g", "2350"),
            ("wet_soil_g", "2772"),
            *zip(TIN.split(), ("7", "10", "32", "30"), strict=True),
            ("max_dry_density_mg_m3", "1.9"),
        ],
        ("relative_compaction_pct", "94.7"),  # 2772 / ((6000 − 2350 − 1550) / 1.5) / 1.1 / 1.9
    ),
}


def typed_into(page, test, before):
    """Return the cells that differ from the readings that the sheet started with."""
    was = dict(leaves(before))
    return {path: text for path, text in leaves(stored(page, test)) if text != was.get(path)}


def submit(page):
    for _ in range(120):
        page.keyboard.press("Shift+Tab")
        if page.evaluate("document.activeElement.dataset.step") == "submit":
            page.keyboard.press("Enter")
            break
    expect(page.locator("#ws-status")).to_have_text("Submitted")


@pytest.mark.parametrize("kind", SHEETS)
def test_a_paper_sheet_goes_in_with_digits_and_enter_alone(bench, visit, kind):
    setup, paper, (key, shown) = SHEETS[kind]
    test = bench.new(kind, readings=setup)
    page = visit(bench.technician, test)
    key_in(page, *(text for _, text in paper))
    assert typed_into(page, test, setup) == {path: text for path, text in paper if path}
    expect(result(page, key)).to_have_text(re.compile(f"^{shown}"))
    submit(page)


def test_the_pan_follows_the_finest_sieve_of_a_stack_that_is_typed_too(bench, visit):
    test = bench.new("sieve")
    page = visit(bench.technician, test)
    key_in(page, "500", "", '3/4"', "0", "No. 4", "55")
    cell(page, "sieves.1.retained_g").select_text()  # a slip, mended before the next sieve
    key_in(page, "50", "425 µm", "150,0", "0.075", "200", "5.9", "", "7")
    readings = stored(page, test)
    assert [row["retained_g"] for row in readings["sieves"]] == ["0", "50", "150,0", "200"]
    assert readings["pan_g"] == "5.9"
    expect(page.get_by_role("rowheader")).to_contain_text(["3/4 in.", "No. 4", "No. 40", "No. 200", "Pan"])


def test_a_bare_200_is_queried_and_still_leads_to_the_pan(bench, visit):
    test = bench.new("sieve")
    page = visit(bench.technician, test)
    key_in(page, "100", "", "4", "20", "40", "54.1", "200", "20", "5.9")
    readings = stored(page, test)
    assert (len(readings["sieves"]), readings["pan_g"]) == (3, "5.9")
    expect(page.get_by_text("If No. 4 is meant, type #4 or 4.75, and likewise")).to_have_count(1)


def test_a_sheet_that_lacks_only_its_pan_opens_there(bench, visit):
    test = bench.new("sieve", readings={"dry_mass_g": 100, "sieves": [{"size_mm": 2, "retained_g": 90}]})
    expect(cell(visit(bench.technician, test), "pan_g")).to_be_focused()


def test_empty_sieves_and_then_full_ones_each_end_at_the_pan(bench, visit):
    test = bench.new("sieve", readings=sizes(2, 0.425))
    page = visit(bench.technician, test)
    page.get_by_role("button", name="More columns").click()
    expect(page.locator("#ws-readings input:focus")).to_have_count(1)  # in the first column that has opened
    cell(page, "sieves.0.sieve_g").focus()
    key_in(page, "400", "300", "200", "410", "320", "270")
    expected = dict(rows("sieves", "sieve_g with_soil_g", "400 410", "300 320"))
    assert typed_into(page, test, sizes(2, 0.425)) == expected | {"pan_empty_g": "200", "pan_with_soil_g": "270"}


def test_the_next_days_dry_masses_pass_over_what_was_weighed_wet(bench, visit):
    tin = {"tare_g": 10, "wet_g": 24}
    wet = {"liquid_limit_trials": [{"blows": 20, **tin}, {"blows": 30, **tin}], "plastic_limit_trials": [tin]}
    test = bench.new("atterberg", readings=wet)
    page = visit(bench.technician, test)
    key_in(page, "20", "21", "22")
    expected = rows("liquid_limit_trials", "dry_g", "20", "21") + rows("plastic_limit_trials", "dry_g", "22")
    assert typed_into(page, test, wet) == dict(expected)


def test_retyping_goes_over_the_readings_but_not_the_times(bench, visit):
    first = {"rows": [{"elapsed_min": each, "reading": 9, "blank": 1, "temperature_c": 20} for each in (2, 5)]}
    test = bench.new("hydrometer", readings=first)
    page = visit(bench.technician, test)
    cell(page, "rows.0.reading").select_text()
    key_in(page, "33", "2", "23", "30", "3", "24")
    assert typed_into(page, test, first) == dict(rows("rows", "reading blank temperature_c", "33 2 23", "30 3 24"))


def test_a_typed_wet_volume_is_followed_by_the_dry_one(bench, visit):
    test = bench.new("shrinkage_limit")
    page = visit(bench.technician, test)
    paper = rows("trials", "dish_g wet_soil_g dry_soil_g wet_volume_cm3 dry_volume_cm3", "10 50 40 22 16")
    key_in(page, *(text for _, text in paper))
    assert typed_into(page, test, {}) == dict(paper)


def test_enter_passes_over_a_linked_value_which_is_shown_rounded(bench, visit):
    bench.new("specific_gravity", readings={"specific_gravity": 2.67891})
    test = bench.new("hydrometer", readings={"hydrometer": "152H"})
    page = visit(bench.technician, test)
    expect(cell(page, "specific_gravity")).to_have_attribute("placeholder", "2.68")
    key_in(page, "50", "90")
    assert stored(page, test) == {"hydrometer": "152H", "dry_mass_g": "50", "fraction_of_sample_pct": "90"}
