"""Choosing the unit of a mass column, which must never change a mass."""

import pytest
from playwright.sync_api import expect

from tests.support.cells import cell, key_in, stored

FIRST, SECOND, THIRD = (f"points.{row}.mould_and_soil_g" for row in range(3))


@pytest.fixture(autouse=True)
def in_pounds(bench):
    bench.project.units = "pcf"
    bench.project.save()


def unit(page):
    return page.locator(".ws-table").first.locator("thead select").first


def masses(page, test):
    return [point["mould_and_soil_g"] for point in stored(page, test)["points"]]


def test_stored_and_unsent_masses_keep_their_unit(bench, visit):
    test = bench.new("proctor", readings={"points": [{"mould_and_soil_g": "13.10 lb"}]})
    page = visit(bench.technician, test)
    page.context.set_offline(True)
    cell(page, SECOND).fill("13.4")
    unit(page).select_option("g")
    expect(cell(page, FIRST)).to_have_value("13.10 lb")
    expect(cell(page, SECOND)).to_have_value("13.4 lb")
    cell(page, THIRD).focus()
    key_in(page, "6016.5")
    expect(cell(page, THIRD)).to_have_value("6016.5")
    unit(page).select_option("kg")
    expect(cell(page, THIRD)).to_have_value("6016.5 g")
    page.context.set_offline(False)
    assert masses(page, test) == ["13.10 lb", "13.4 lb", "6016.5 g"]


def test_the_choice_is_remembered_and_a_begun_column_opens_as_it_was_typed(bench, visit):
    page = visit(bench.technician, bench.new("proctor"))
    unit(page).select_option("g")

    test = bench.new("proctor")
    page = visit(bench.technician, test, page.context)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cell(page, FIRST).focus()
    page.evaluate("navigator.clipboard.writeText('5944\\n13.4 lb\\n6016')")
    page.keyboard.press("Control+v")
    expect(cell(page, THIRD)).to_have_accessible_name("Points 3, Mold + soil, g")
    expect(cell(page, THIRD)).to_have_value("6016")
    assert masses(page, test) == ["5944 g", "13.4 lb", "6016 g"]

    elsewhere = visit(bench.engineer, test)
    expect(unit(elsewhere)).to_have_value("g")
    expect(cell(elsewhere, FIRST)).to_have_value("5944")

    begun = bench.new("proctor", readings={"points": [{"mould_and_soil_g": "13 lb"}]})
    expect(unit(visit(bench.technician, begun, page.context))).to_have_value("lb")


@pytest.mark.parametrize(("answer", "meant"), [("Yes, read as g", "g"), ("No, keep lb", "lb")])
def test_grams_typed_under_pounds_are_read_again_only_if_the_user_says_so(bench, visit, answer, meant):
    typed = ("6044.4 lb", "6144.7 lb", "6.2 kg")
    test = bench.new("proctor", readings={"points": [{"mould_and_soil_g": each} for each in typed]}, lenient=True)
    page = visit(bench.technician, test)
    expect(cell(page, FIRST)).to_have_attribute("aria-invalid", "true")
    unit(page).select_option("g")
    expect(page.get_by_role("dialog")).to_contain_text("6044.4 lb would become 6044.4 g, and likewise 1 more mass.")
    page.get_by_role("button", name=answer).click()
    expect(cell(page, FIRST)).to_have_value("6044.4" if meant == "g" else "6044.4 lb")
    assert masses(page, test) == [f"6044.4 {meant}", f"6144.7 {meant}", "6.2 kg"]
