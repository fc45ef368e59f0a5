"""Where things stand on a worksheet, and that they stay there."""

import pytest
from playwright.sync_api import expect

from apps.domain.registry import KINDS
from apps.labtests.specifications.services import save_specification
from apps.labtests.workflow import take_step
from apps.projects.models import Specification
from tests.support.cells import assert_fits_a_phone, cell, choose_from_menu, open_setup, result

TIN = {"tare_g": 10, "wet_g": 32, "dry_g": 30}
HOLE = {"sand_density_mg_m3": 1.5, "cone_sand_g": 1550, "before_g": 6000, "after_g": 2350, "wet_soil_g": 2772, **TIN}
DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
PLACES = """() => [...document.querySelectorAll(".ws-cell, .ws-top .button")].map((each) => {
  const { x, y, width, height } = each.getBoundingClientRect();
  return width ? [x + scrollX, y + scrollY, width, height].map(Math.round) : null;
})"""


def opened_at(size, page):
    page.set_viewport_size(size)
    page.reload()
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    page.evaluate("document.fonts.ready")
    return page


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
@pytest.mark.parametrize(
    ("kind", "readings", "name"),
    [("water_content", {"trials": [TIN, TIN]}, "trials.0.dry_g"), ("sand_cone", HOLE, "dry_g")],
    ids=["table", "single"],
)
def test_nothing_moves_when_a_message_comes_or_goes(bench, visit, size, kind, readings, name):
    page = opened_at(size, visit(bench.technician, bench.new(kind, readings=readings)))
    before = page.evaluate(PLACES)
    cell(page, name).fill("40")
    message = page.get_by_text("Are they swapped")
    expect(message).to_have_count(1)
    expect(message).to_be_in_viewport(ratio=0.9)
    expect(cell(page, name)).to_have_attribute("aria-invalid", "true")
    assert page.evaluate(PLACES) == before

    page.get_by_role("button", name="Submit").click()
    expect(page.locator("#ws-problem")).to_be_visible()
    assert page.evaluate(PLACES) == before

    page.context.set_offline(True)
    cell(page, name).fill("30")
    expect(page.locator("#ws-saving")).to_contain_text("No connection")
    assert page.evaluate(PLACES) == before


def test_the_checks_stay_put_when_the_verdict_grows(bench, visit):
    fields = {"project": bench.project, "material": "Fill", "default": True, "rules": {"least_compaction_pct": "95"}}
    save_specification(Specification(), actor=bench.engineer, **fields)
    page = visit(bench.technician, bench.new("sand_cone", readings=HOLE | {"max_dry_density_mg_m3": 1.85}))
    expect(result(opened_at(DESKTOP, page).locator(".ws-verdict"), "verdict")).to_have_text("Pass")
    before = page.locator("#ws-results .ws-findings").bounding_box()
    cell(page, "dry_g").fill("40")
    expect(page.locator(".ws-verdict")).to_contain_text("Readings must be finished")
    assert page.locator("#ws-results .ws-findings").bounding_box() == before


def test_the_curve_stays_put_when_the_verdict_changes(bench, visit):
    rules = {"limits": [{"kind": "proctor", "result": "max_dry_density_mg_m3", "least": "1.95"}]}
    fields = {"project": bench.project, "material": "Fill", "default": True, "rules": rules}
    save_specification(Specification(), actor=bench.engineer, **fields)
    points = [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in ((8, 1.8), (10, 1.9))]
    page = opened_at(DESKTOP, visit(bench.technician, bench.new("proctor", readings={"points": points})))
    before = page.locator(".ws-chart").first.bounding_box()
    cell(page, "points.2.water_content_pct").fill("12")
    cell(page, "points.2.dry_density_mg_m3").fill("1.8")
    expect(page.locator(".ws-outcome")).to_have_text("Fail")
    assert page.locator(".ws-chart").first.bounding_box() == before


def test_every_kinds_readings_start_on_the_first_screen(bench, visit):
    context = None
    for kind in KINDS:
        page = visit(bench.technician, bench.new(kind), context)
        context = page.context
        page.set_viewport_size(DESKTOP)
        first = page.locator("#ws-readings > .ws-section input:visible").first
        expect(cell(page, "rows.0.reading") if kind == "hydrometer" else first).to_be_in_viewport(ratio=1)
        page.close()


def test_the_set_up_is_a_line_with_its_defaults_and_opens_at_a_fault(bench, visit):
    page = visit(bench.technician, bench.new("proctor", readings={"mould_g": 4000, "mould_volume_cm3": 944}))
    line = page.locator("#ws-readings summary")
    expect(line).to_contain_text("Effort Standard")
    expect(line).to_contain_text("mass 4000 g")
    expect(cell(page, "mould_g")).to_be_hidden()
    open_setup(page)
    cell(page, "mould_g").fill("-1")
    line.click()
    expect(line).to_have_attribute("data-level", "error")
    page.locator(".ws-findings .is-error button").click()
    expect(cell(page, "mould_g")).to_be_focused()


def test_rarer_readings_open_by_topic_or_when_the_method_needs_them(bench, visit):
    page = visit(bench.technician, bench.new("hydrometer"))
    for name in ("calibration.bulb_volume_cm3", "wet_g", "zero_correction"):
        expect(cell(page, name)).to_be_hidden()
    cell(page, "method").select_option("d7928")
    expect(cell(page, "calibration.bulb_volume_cm3")).to_be_visible()
    cell(page, "air_dry_mass_g").fill("51")
    expect(cell(page, "wet_g")).to_be_visible()
    page.get_by_role("button", name="Corrections").click()
    expect(cell(page, "zero_correction")).to_be_visible()
    expect(cell(page, "suspension_cm3")).to_be_hidden()


def test_a_phone_keeps_the_result_in_view(bench, visit):
    test = bench.new("sand_cone", readings=HOLE | {"max_dry_density_mg_m3": 1.9})
    page = opened_at(PHONE, visit(bench.technician, test))
    expect(cell(page, "before_g")).to_be_in_viewport(ratio=1)
    expect(result(page, "relative_compaction_pct")).not_to_be_in_viewport()
    expect(page.locator(".ws-glance").get_by_text("94.7 %")).to_be_in_viewport(ratio=1)
    assert_fits_a_phone(page)


def test_a_submitted_sheet_is_locked_until_it_is_recalled_and_void_is_in_the_menu(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    take_step("submit", test_id=test.pk, version=test.version, actor=bench.technician)
    page = visit(bench.technician, test)
    expect(page.locator(".ws-lock")).to_contain_text("Recall it to change a reading")
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Recall").click()
    expect(cell(page, "trials.0.dry_g")).to_be_editable()
    expect(page.locator(".ws-lock")).to_have_count(0)
    expect(page.get_by_role("button", name="Void")).to_be_hidden()
    choose_from_menu(page, "Void")
    expect(page.get_by_role("dialog", name="Void this test")).to_be_visible()
