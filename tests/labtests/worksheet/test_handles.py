"""The strength worksheets in a real browser: their charts, an engineer's handles, and long tables."""

import math
import os
import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.recordings.test_in_browser import drop, saved
from tests.reports.reading_back import pages_of
from tests.support import logger
from tests.support.cells import assert_fits_a_phone, cell, result, stored
from tests.support.lab import running
from tests.support.story import fresh, step
from tests.support.strength import boxed, columns, cylinder, undrained

BOX = {"specimens": [boxed(normal) for normal in (50, 100, 200)]}  # on τ = 10 + 0.5 σ, so φ is 26.6°
CU = {"specimens": [undrained(scale) for scale in (1, 2, 4)]}


def picture(page, name):
    if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"handles-{name}.png")


def grip(page, label):
    return page.get_by_role("slider", name=label)


def middle(locator):
    locator.wait_for()
    locator.evaluate("element => element.scrollIntoView({ block: 'center' })")
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def plot_of(page):
    """Return the ranges of the chart in sight, and the pixels that a unit takes on each axis."""
    chart = page.locator(".hd-figure:visible .ws-chart").first
    chart.locator(".nsewdrag").wait_for(state="attached")
    return chart.evaluate("""chart => {
        const { width, height } = chart.querySelector(".nsewdrag").getBoundingClientRect();
        const [x, y] = [chart.layout.xaxis.range, chart.layout.yaxis.range];
        return { x, y, across: width / (x[1] - x[0]), up: height / (y[1] - y[0]) };
    }""")


def hold_and_move(page, handle, right=0, up=0):
    x, y = middle(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y - up, steps=3)


def give_reason(page, reason):
    page.get_by_role("dialog").get_by_label("Reason").fill(reason)
    saved(page, lambda: page.keyboard.press("Enter"))


def envelope_of(strains_pct, effective_kpa):
    """Return c′ and φ′ of the made-up soil, from the formula of its curves and not from their rows."""
    ratio, effective = np.array(strains_pct) / 8, np.array(effective_kpa)
    deviator = effective * 2 * ratio / (1 + ratio**2)
    minor = effective - deviator / 2
    slope, intercept = np.polyfit(minor + deviator / 2, deviator / 2, 1)
    return intercept / math.sqrt(1 - slope**2), math.degrees(math.asin(slope))


def test_a_cu_test_from_logger_files_through_a_moved_handle_to_its_pdf(chromium):
    """On the demo as it is started, so that its own worker builds the PDF."""
    pressures, size = (100, 200, 400), {"width": 1440, "height": 900}
    with running() as lab, chromium.new_context(viewport=size) as bench, chromium.new_context(viewport=size) as desk:
        project = lab.call(
            "engineer", "projects/", {"code": "DAM", "name": "Core", "standard": "astm", "units": "mg_m3"}
        )
        sample = lab.call("technician", "samples/", {"project": project["id"], "reference": "U4"})
        asked = {"kind": "triaxial_effective", "readings": {"specimens": list(map(logger.specimen, pressures))}}
        test = lab.call("technician", "tests/", {"sample": sample["id"], **asked})

        def sign_in(context, user, path):
            page = context.new_page()
            page.set_default_timeout(120_000)
            page.goto(lab.url + path)
            page.get_by_role("button", name=user).click()
            return page

        def take(page, button, status):
            page.get_by_role("button", name=button, exact=True).click()
            expect(page.locator("#ws-status")).to_have_text(status)

        sheet = sign_in(bench, "technician", f"/tests/{test['id']}/")
        for number, pressure in enumerate(pressures, 1):
            tab = sheet.get_by_role("tab", name=f"Specimen {number}")
            drop(sheet, tab, f"u4-{number}.csv", logger.logger_file(pressure))
            saved(sheet, sheet.get_by_role("button", name="Use this recording").click)
        expect(result(sheet, "friction_angle_deg")).to_contain_text("30.0")
        take(sheet, "Submit", "Submitted")

        page = sign_in(desk, "engineer", f"/review/?test={test['id']}")
        page.get_by_role("link", name="Set by hand…").click()
        take(page, "Reopen", "Draft")
        handle = grip(page, "Specimen 3: Failure point")
        handle.wait_for()
        hold_and_move(page, handle, right=-4 * plot_of(page)["across"])
        picture(page, "all-charts")
        page.mouse.up()
        strain = float(page.get_by_role("dialog").get_by_label("(%)").input_value())
        assert strain == pytest.approx(4, abs=0.1)
        give_reason(page, "A shear plane showed here")

        sheet.reload()
        take(sheet, "Submit", "Submitted")
        page.reload()
        take(page, "Approve", "Approved")
        expect(page.locator(".hd-set")).to_contain_text("A shear plane showed here")
        picture(page, "approved")
        page.get_by_role("button", name="PDF").click()
        page.get_by_role("button", name="Issue", exact=True).click()
        address = page.get_by_role("link", name="Open the PDF").get_attribute("href")
        [text] = pages_of(page.request.get(lab.url + address).body())
    cohesion, angle = envelope_of((8, 8, strain), pressures)
    printed = re.search(r"([\d.]+) kPa Effective cohesion c′ ([\d.]+) ?° Effective friction angle φ′", text)
    assert float(printed[1]) == pytest.approx(cohesion, abs=0.55)
    assert float(printed[2]) == pytest.approx(angle, abs=0.06)
    assert "Effective friction angle as computed 30.0" in text
    assert "set by hand" in text and "A shear plane showed here" in text and "DRAFT" not in text


def test_an_envelope_is_dragged_cancelled_set_cleared_and_brought_back(bench, browse):
    test = bench.new("direct_shear", readings=BOX)
    page = browse(bench.engineer, f"/tests/{test.pk}/", width=1440)
    page.get_by_role("button", name="Envelope", exact=True).first.wait_for()
    page.get_by_role("group", name="Charts").get_by_role("button", name="Envelope").click()
    handle, dialog = grip(page, "Peak envelope: Friction angle"), page.get_by_role("dialog")
    home, down = middle(handle), -22 * plot_of(page)["up"]  # at 220 kPa, that takes 0.1 off the slope of 0.5

    hold_and_move(page, handle, up=down)
    expect(page.locator(".hd-readout:visible")).to_contain_text(re.compile(r"10.0 kPa, Friction angle 21.[789]°"))
    picture(page, "dragging")
    page.mouse.up()
    dialog.get_by_label("Reason").fill("  ")
    dialog.get_by_role("button", name="Set by hand").click()
    expect(dialog.get_by_role("alert")).to_have_text("Give each value, and the reason.")
    picture(page, "asking")
    dialog.get_by_role("button", name="Cancel").click()
    expect(handle).to_have_attribute("aria-valuetext", "Cohesion 10.0 kPa, Friction angle 26.6°")
    assert middle(handle) == pytest.approx(home, abs=1)
    assert fresh(test).version == test.version

    handle.click()
    dialog.get_by_label("Friction angle").fill("24")
    give_reason(page, "Lower bound")
    expect(result(page, "friction_angle_deg")).to_contain_text("24.0")
    listed = page.get_by_role("listitem", name="Peak envelope")
    expect(listed).to_contain_text("Friction angle 24°As computed: Cohesion 10.0 kPa, Friction angle 26.6°")
    expect(page.locator(".hd-figure:visible .legend")).to_contain_text("As computed")
    expect(cell(page, "set_envelope_because")).to_have_value("Lower bound")
    picture(page, "set")

    saved(page, listed.get_by_role("button", name="Use the computed value").click)
    assert fresh(test).readings == BOX
    saved(page, lambda: page.keyboard.press("Control+z"))
    assert fresh(test).calculation.results["friction_angle_deg"] == 24


def test_arrow_keys_move_a_failure_point_in_the_projects_units(bench, visit):
    type(bench.project).objects.filter(pk=bench.project.pk).update(units="pcf")
    test = bench.new("direct_shear", readings=BOX)
    page = visit(bench.engineer, test)
    handle = grip(page, "Specimen 2: Failure point")
    handle.press("End")
    handle.press("Escape")
    expect(handle).to_have_attribute("aria-valuetext", "Travel at failure 0.1181 in")  # 3 mm
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "ArrowLeft"):
        handle.press(key)
    expect(handle).to_have_attribute("aria-valuetext", "Travel at failure 0.1370 in")
    handle.press("Enter")
    give_reason(page, "The gauge stuck")
    expect(handle).to_be_focused()
    # 3.48 mm is 0.48 of the way from the peak of 60 kPa to the next row's 57.
    assert fresh(test).calculation.results["specimens"][1]["peak_shear_kpa"] == pytest.approx(58.56, abs=0.01)
    expect(page.locator(".hd-figure:visible .legend")).to_contain_text("Failure as computed")


def test_a_finger_moves_one_of_two_toes_that_lie_on_one_spot(bench, browse, chromium):
    travel = (0, 0.5, 1, 2, 3, 4, 5, 6, 8, 10)
    rows = columns(displacement_mm=travel, load_n=[round(1000 * mm**0.7) for mm in travel])
    test = bench.new("cbr", readings={"specimens": [{"rows": rows, "base_rows": rows}]})
    phone = chromium.new_context(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page = browse(bench.engineer, f"/tests/{test.pk}/", phone)
    expect(grip(page, "Toe")).to_have_count(2)
    x, y = middle(grip(page, "Toe").last)
    finger, across = phone.new_cdp_session(page), plot_of(page)["across"]
    for event, points in (("touchStart", [x]), ("touchMove", [x + across / 2]), ("touchMove", [x + across])):
        finger.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": [{"x": at, "y": y} for at in points]})
    picture(page, "phone-dragging")
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    give_reason(page, "The surface was uneven")
    assert fresh(test).calculation.results["specimens"][0]["base_toe_mm"] == pytest.approx(1, abs=0.05)
    expect(page.locator(".hd-set")).to_contain_text(re.compile(r"As computed: .* 0.00 mm"))
    picture(page, "phone-set")
    assert_fits_a_phone(page)


@pytest.mark.parametrize("width", [1440, 390])
def test_a_technician_gets_one_chart_at_a_time_with_round_circles_and_no_handles(bench, browse, width):
    test = bench.new("triaxial_effective", readings=CU)
    page = browse(bench.technician, f"/tests/{test.pk}/", width=width)
    plot_of(page)
    expect(page.get_by_role("tab", selected=True)).not_to_have_text("Specimen 4")
    picture(page, f"sheet-{width}")
    for title in ("Stress paths", "Mohr circles, effective stress"):
        page.get_by_role("button", name=title).click()
        expect(page.locator(".ws-chart:visible")).to_have_count(1)
        plot = plot_of(page)
        assert (plot["x"][0], plot["y"][0]) == pytest.approx((0, 0), abs=1e-6)
        assert plot["across"] == pytest.approx(plot["up"], rel=0.01)
    picture(page, f"circles-{width}")
    expect(page.get_by_role("slider")).to_have_count(0)
    assert_fits_a_phone(page)


def test_a_locked_sheet_has_no_handles_and_a_main_test_fetches_none_of_this(bench, visit):
    test = step("submit", bench.new("direct_shear", readings=BOX), bench.technician)
    for user, offers in ((bench.technician, 0), (bench.engineer, 1)):
        page = visit(user, test)
        plot_of(page)
        expect(page.get_by_role("slider")).to_have_count(0)
        expect(page.get_by_role("button", name="Set by hand…")).to_have_count(offers)
    picture(page, "submitted")
    page = visit(bench.engineer, bench.new("proctor"))
    fetched = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert "worksheet/grid" in str(fetched) and "handles" not in str(fetched)


def long_rows(count):
    """On 38 × 76 mm, the stress peaks at 100 kPa at 5 % strain."""
    strain = np.linspace(0, 0.1, count)
    loads = 100 * 1.134115 / (1 - strain) * np.sin(np.pi * strain / 0.1)
    return columns(displacement_mm=(76 * strain).round(4).tolist(), load_n=loads.round(3).tolist())


def test_thousands_of_pasted_rows_become_a_recording(bench, visit):
    test = bench.new("unconfined", readings={"specimens": [cylinder(rows=[])]})
    page = visit(bench.technician, test)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    block = "".join(f"{row['displacement_mm']}\t{row['load_n'] / 1000:.6f}\r\n" for row in long_rows(3001))
    page.evaluate("text => navigator.clipboard.writeText(text)", block)
    cell(page, "specimens.0.rows.1.displacement_mm").press("Control+v")
    expect(page.locator(".ws-findings")).to_contain_text("into the first row")
    assert fresh(test).version == test.version
    cell(page, "specimens.0.rows.0.displacement_mm").press("Control+v")
    page.get_by_text("3,001 rows used").wait_for()
    saved(page, page.get_by_role("button", name="Use this recording").click)
    assert fresh(test).calculation.results["unconfined_strength_kpa"] == pytest.approx(100, abs=0.01)


def test_a_row_past_those_shown_is_reached_by_its_number(bench, visit):
    test = bench.new("unconfined", readings={"specimens": [cylinder(rows=long_rows(2001))]})
    page = visit(bench.technician, test)
    page.get_by_role("button", name="Go to row…").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Row, from 1 to 2002").fill("1001")
    expect(dialog.get_by_label("Displacement")).to_have_value("3.8")
    dialog.get_by_label("Load (kN)").fill("0.12")
    picture(page, "row")
    saved(page, dialog.get_by_role("button", name="Keep this row").click)
    rows = stored(page, test)["specimens"][0]["rows"]
    assert (len(rows), rows[1000]) == (2001, {"displacement_mm": 3.8, "load_n": "0.12 kN"})
    assert page.locator("[data-recording] > .ws-scroll").first.bounding_box()["height"] < 900
