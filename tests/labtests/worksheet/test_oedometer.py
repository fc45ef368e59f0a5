"""The oedometer's worksheet in a real browser."""

import math
import os
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.labtests.worksheet.test_handles import give_reason, grip, hold_and_move, plot_of
from tests.recordings.test_in_browser import drop, saved
from tests.reports.reading_back import text_of
from tests.support import loading
from tests.support.cells import assert_fits_a_phone, cell, key_in, result, stored
from tests.support.story import fresh, issued, step

pytestmark = pytest.mark.django_db(transaction=True)


def picture(page, name):
    if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"oedometer-{name}.png")


def opened(browse, user, test):
    page = browse(user, f"/tests/{test.pk}/", width=1440)
    page.set_default_timeout(120_000)
    page.locator(".st-stages").wait_for()
    return page


def test_from_typed_dial_readings_through_a_moved_handle_to_the_certificate(bench, browse, live_server):
    stresses = (25, 50, 100, 200, 400, 800, 200)
    ends = [f"{each:.3f}" for each in loading.end_readings(stresses)]
    timed = [[f"{each:.3f}" for each in stage] for stage in loading.timed_readings(stresses, loading.TIMES)]
    test = bench.new("oedometer", readings=loading.SPECIMEN)
    page = opened(browse, bench.technician, test)
    cell(page, "stages.0.stress_kpa").focus()
    key_in(page, "25", ends[0], "50", ends[1], "100", ends[2])
    expect(page.locator(".xtick").last).to_have_text("100")  # under one log cycle
    key_in(page, "200", "", *timed[3])  # Enter alone on the end reading goes to the timed ones
    key_in(page, "400", *timed[4][:12], "", *timed[4][13:])  # the reading at 4 hours was missed
    key_in(page, "800", "", "", ends[5], "200", ends[6], "")
    expect(cell(page, "final_wet_mass_g")).to_be_focused()
    stages = stored(page, test)["stages"]
    assert [stage.get("displacement_mm") for stage in stages] == [*ends[:3], None, None, *ends[5:]]
    assert [len(stage.get("rows", ())) for stage in stages] == [0, 0, 0, 15, 15, 0, 0]
    assert stages[4]["rows"][11:14] == [
        {"elapsed_min": "120", "displacement_mm": timed[4][11]},
        {},
        {"elapsed_min": "480", "displacement_mm": timed[4][13]},
    ]
    expect(result(page, "compression_index")).to_contain_text("0.400")
    page.get_by_role("tab", name="Stage 7").click()
    for end in ("3.100", ends[6]):  # the open table of stages follows a reading that is retyped
        cell(page, "stages.6.displacement_mm").fill(end)
        stored(page, test)
        assert float(result(page, "stages.6.strain_pct").text_content()) == pytest.approx(5 * float(end), abs=0.06)

    page = opened(browse, bench.engineer, test)
    page.get_by_role("tab", name="Stage 4 200 kPa").click()
    page.get_by_role("button", name="log time").click()
    page.get_by_role("tab", name="Stage 5").click()
    handle = grip(page, "Stage 5: t50")
    handle.wait_for()
    computed = float(handle.get_attribute("aria-valuenow"))
    hold_and_move(page, handle, right=math.log10(2) * plot_of(page)["across"])
    picture(page, "dragging")
    page.mouse.up()
    t50 = float(page.get_by_role("dialog").get_by_label("(min)").input_value())
    assert t50 == pytest.approx(2 * computed, rel=0.04)
    give_reason(page, "The dial stuck at first")
    expect(page.locator(".hd-set")).to_contain_text(f"As computed: t50 {computed:.1f}")
    page.get_by_role("button", name="All charts").click()
    grip(page, "Stage 4: t90").wait_for()
    picture(page, "all-charts")

    step("submit", fresh(test), bench.technician)
    review = browse(bench.engineer, f"/review/?test={test.pk}", width=1440)
    review.get_by_role("heading", name="Stage 5, 400 kPa: log time").scroll_into_view_if_needed()
    review.locator(".of-stages .main-svg").first.wait_for()
    picture(review, "review")
    review.locator("#panel [value=approve]").click()
    review.get_by_text("Approved Oedometer").wait_for()
    report = issued(bench, tests=[test.pk])
    text = text_of(review.request.get(f"{live_server.url}/api/v1/reports/{report.pk}/pdf/").body())
    assert float(re.search(r"([\d.]+) kPa Preconsolidation stress", text)[1]) == pytest.approx(100, abs=3)
    # A stage's line has its height, strain, void ratio and mv, then t90 and its cv, then t50 and its cv.
    lines = (re.search(rf" {stage}(?: [\d.]+){{5}} ([\d.]+) [\d.]+ ([\d.]+) ", text) for stage in ("4 200", "5 400"))
    assert [float(cv) for line in lines for cv in line.groups()] == pytest.approx([1.5, 1.5, 1.5, 0.75], rel=0.05)
    assert "set by hand" in text and "The dial stuck at first" in text and "DRAFT" not in text


def test_stresses_are_laid_out_and_a_stage_is_timed_across_browsers(bench, browse):
    test = bench.new("oedometer", readings=loading.SPECIMEN)
    page = opened(browse, bench.technician, test)
    page.get_by_role("button", name="Lay out stresses…").click()
    page.get_by_label("Highest (kPa)").fill("400")
    picture(page, "stresses")
    saved(page, lambda: page.keyboard.press("Enter"))
    assert [int(stage["stress_kpa"]) for stage in stored(page, test)["stages"]] == [25, 50, 100, 200, 400, 100, 25]
    expect(cell(page, "stages.0.displacement_mm")).to_be_focused()
    key_in(page, "0.280")
    saved(page, page.get_by_role("button", name="Start the timer").click)
    expect(cell(page, "stages.1.rows.1.displacement_mm")).to_be_focused()
    key_in(page, "0.301")
    started = datetime.fromisoformat(stored(page, test)["stages"][1]["started_at"])
    assert fresh(test).reading_due_at == started + timedelta(days=1)

    page = browse(bench.technician, "/", width=390)
    page.clock.set_fixed_time(started + timedelta(minutes=8.5))
    picture(page, "home")
    page.get_by_role("region", name="Next loads").get_by_role("link").click()
    expect(page.locator("#ws-timer")).to_contain_text("Stage 2: The 0.25 min reading was due 00:08:15 ago.")
    page.get_by_role("button", name="Read now").click()
    key_in(page, "0.377")
    assert stored(page, test)["stages"][1]["rows"][2] == {"elapsed_min": "8.50", "displacement_mm": "0.377"}
    expect(page.locator("#ws-timer")).to_contain_text("The 15 min reading is due in 00:06:30.")
    picture(page, "phone")
    assert_fits_a_phone(page)


def test_one_file_fills_every_stage_and_is_undone_at_once(bench, browse):
    test = bench.new("oedometer", readings=loading.SPECIMEN)
    page = opened(browse, bench.technician, test)
    content = loading.logger_file(numbered=False, runs_on=True, gauge=lambda mm, start: 15 - mm)
    drop(page, page.get_by_role("tabpanel").first, "frame-3.csv", content)
    dialog, fill = page.get_by_role("dialog"), page.get_by_role("button", name="Fill the stages")
    expect(dialog.get_by_label("Compression")).to_be_focused()
    expect(fill).to_be_disabled()
    expect(dialog.get_by_role("row").nth(9).get_by_role("cell")).to_have_text(["800", "15", "24 h", re.compile("0.12")])
    dialog.get_by_label("Compression").select_option("true")
    expect(fill).to_be_enabled()
    dialog.locator(".scatterlayer path").first.wait_for(state="attached")
    picture(page, "divided")
    saved(page, fill.click)
    heights = [stage["height_mm"] for stage in fresh(test).calculation.results["stages"]]
    assert heights == pytest.approx([20 - each for each in loading.end_readings(loading.STRESSES)], abs=0.001)
    picture(page, "recorded")
    cell(page, "height_mm").focus()
    saved(page, lambda: page.keyboard.press("Control+z"))
    assert fresh(test).readings == loading.SPECIMEN
