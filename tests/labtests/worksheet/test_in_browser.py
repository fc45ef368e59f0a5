"""The worksheet in a real browser."""

import re

from playwright.sync_api import expect

from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.labtests.workflow import take_step
from tests.reports.reading_back import text_of
from tests.support.cells import assert_fits_a_phone, cell, choose_from_menu, key_in, result, stored
from tests.support.lab import running

TIN = {"tare_g": 10, "wet_g": 32, "dry_g": 30}
DRY, WET = "trials.0.dry_g", "trials.0.wet_g"
# Mould and soil, tare, wet and dry, of a modified Proctor test on an infield mix (pro_inf_mix1.csv, sample B).
POINTS = [
    ("3562", "14.27", "67.415", "64.56"),
    ("3682", "14.262", "58.224", "55.125"),
    ("3685.5", "14.144", "55.955", "52.434"),
    ("3646", "14.223", "52.098", "48.44"),
    ("3593.5", "14.066", "53.003", "48.767"),
]


def saving(page):
    return page.locator("#ws-saving")


def test_a_proctor_from_typing_to_pdf(chromium):
    """On the demo as it is started, so that its own worker builds the PDF."""
    with running() as lab, chromium.new_context() as bench, chromium.new_context() as desk:
        project = lab.call("engineer", "projects/", {"code": "MIX", "name": "Infield", "standard": "astm"})
        sample = lab.call("technician", "samples/", {"project": project["id"], "reference": "B"})
        test = lab.call("technician", "tests/", {"sample": sample["id"], "kind": "proctor"})

        def sign_in(context, user):
            page = context.new_page()
            page.goto(f"{lab.url}/tests/{test['id']}/")
            page.get_by_role("button", name=user).click()
            return page

        page = sign_in(bench, "technician")
        cell(page, "effort").select_option("modified")
        cell(page, "mould_g").focus()
        key_in(page, "1484.5", "937.4", "2.71")
        for full, *masses in POINTS:
            key_in(page, full, "", *masses)
        expect(saving(page)).to_have_text("Saved")
        expect(result(page, "max_dry_density_mg_m3")).to_have_text("2.179 Mg/m³")
        expect(cell(page, "points.0.water_content_pct")).to_have_attribute("placeholder", "5.7")
        expect(page.locator(".ws-chart")).to_contain_text("2.179 Mg/m³ at 7.6 %")
        expect(page.locator(".ws-chart .scatterlayer .point")).to_have_count(6)  # five points and the peak
        assert page.locator(".ws-chart .scatterlayer .js-line").count() == 2  # the curve, and zero air voids
        page.get_by_role("button", name="Submit").click()
        expect(page.locator("#ws-status")).to_have_text("Submitted")

        page = sign_in(desk, "engineer")
        page.get_by_role("button", name="Approve").click()
        expect(page.locator("#ws-status")).to_have_text("Approved")
        expect(cell(page, "mould_g")).not_to_be_editable()
        page.get_by_role("button", name="PDF").click()
        page.get_by_role("button", name="Issue", exact=True).click(timeout=90000)
        expect(page.locator("h1")).to_contain_text("Report R")
        address = page.get_by_role("link", name="Open the PDF").get_attribute("href", timeout=90000)
        text = text_of(page.request.get(lab.url + address).body())
    assert "2.179 Mg/m³ Maximum dry density 7.6 % Optimum moisture content" in text
    assert "DRAFT" not in text


def test_the_hydrometer_timer_survives_a_reload_and_records_the_real_time(bench, visit):
    test = bench.new("hydrometer", readings={"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65})
    page = visit(bench.technician, test)
    page.clock.set_fixed_time("2025-03-03T09:00:00Z")
    page.get_by_role("button", name="Start the timer").click()
    stored(page, test)
    page.reload()
    page.clock.set_fixed_time("2025-03-03T09:01:45Z")
    expect(page.locator("#ws-timer")).to_contain_text("Get ready for reading 1")
    page.clock.set_fixed_time("2025-03-03T09:02:06Z")
    page.get_by_role("button", name="Read now").click()
    key_in(page, "33", "2", "23")
    assert stored(page, test)["rows"][0]["elapsed_min"] == "2.10"
    expect(page.locator('[data-derived="readings.rows.0.passing_pct"]')).to_have_text("62.0")  # (33 − 2) / 50


def test_paste_undo_and_the_working(bench, visit):
    test = bench.new("water_content")
    page = visit(bench.technician, test)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cell(page, "trials.0.tare_g").focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", "10\t32\t30\r\n" * 6)
    page.keyboard.press("Control+v")
    expect(result(page, "water_content_pct")).to_have_text("10 %")
    assert len(stored(page, test)["trials"]) == 6
    page.get_by_text("Show all the working").click()
    expect(page.locator(".ws-working")).to_contain_text("100 × (32 − 30) / (30 − 10)")
    cell(page, DRY).press("Control+z")
    assert stored(page, test) == {}


def test_doubtful_entries_are_marked_at_their_cells(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    page = visit(bench.technician, test)
    cell(page, DRY).fill("1,250")
    page.get_by_role("button", name="1250", exact=True).click()
    expect(cell(page, DRY)).to_have_accessible_description(re.compile("Are they swapped"))
    page.get_by_role("button", name="Submit").click()
    expect(page.locator("#ws-problem")).to_contain_text("Dry mass 1250 g is above wet mass 32 g")


def test_a_laboratory_test_takes_a_position_an_earlier_test_and_a_note(bench, visit):
    earlier, test = (bench.new("water_content", readings={"trials": [TIN]}) for _ in range(2))
    page = visit(bench.technician, test)
    choose_from_menu(page, "Link as a repeat")
    page.get_by_label("Retest of").select_option(str(earlier.pk))
    page.get_by_role("button", name="Save").click()
    expect(page.locator('[name="station_m"]')).to_be_hidden()
    page.get_by_role("button", name="More details").click()
    page.locator('[name="station_m"]').fill("1+250")
    page.get_by_label("Note to go with Submit").fill("The tin was weighed again")
    page.get_by_role("button", name="Submit").click()
    expect(page.locator("#ws-status")).to_have_text("Submitted")
    test.refresh_from_db()
    assert (test.station_m, test.retest_of) == (1250, earlier)
    assert test.changes.get(action="submitted").why == "The tin was weighed again"


def test_a_mended_finding_goes_without_waiting_for_a_pause(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    page = visit(bench.technician, test)
    cell(page, DRY).fill("40")
    expect(cell(page, DRY)).to_have_accessible_description(re.compile("Are they swapped"))
    page.evaluate("() => { const now = performance.now(); performance.now = () => now; }")  # the pause never comes
    cell(page, DRY).fill("30")
    expect(result(page, "water_content_pct")).to_have_text("10 %")
    expect(page.get_by_text("Are they swapped")).to_have_count(0)
    expect(page.locator(".ws-tally")).to_have_text("Nothing to query")
    cell(page, DRY).fill("40")
    expect(page.locator(".ws-tally")).to_have_text("Checking…")


def test_a_late_reply_leaves_newer_typing_alone(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    page, held = visit(bench.technician, test), []
    page.route("**/entries/", lambda route: held.append(route), times=1)
    with page.expect_request("**/entries/"):
        cell(page, DRY).fill("2")
    page.keyboard.type("9.")
    held[0].continue_()
    stored(page, test)
    page.keyboard.type("5")
    assert stored(page, test)["trials"][0]["dry_g"] == "29.5"


def test_a_lost_reply_is_no_conflict(bench, visit):
    test = bench.new("water_content")
    page = visit(bench.technician, test)
    page.route("**/entries/", lambda route: route.fetch() and route.abort(), times=1)
    cell(page, DRY).fill("2")
    expect(saving(page)).to_contain_text("No connection")
    page.keyboard.type("9")
    assert stored(page, test) == {"trials": [{"dry_g": "29"}]}


def test_the_second_of_two_editors_sees_both_values_and_chooses(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    first, second = visit(bench.technician, test), visit(bench.engineer, test)
    cell(first, DRY).fill("29")
    cell(first, WET).fill("33")
    stored(first, test)
    cell(second, DRY).fill("28")
    expect(second.get_by_role("radio", name="29", exact=True)).not_to_be_checked()
    second.get_by_role("radio", name="28", exact=True).check()
    second.get_by_role("button", name="Keep these values").click()
    assert stored(second, test)["trials"] == [{"tare_g": 10, "wet_g": "33", "dry_g": "28"}]
    expect(cell(second, WET)).to_have_value("33")
    cell(first, DRY).fill("28.5")
    first.get_by_role("radio", name="28", exact=True).check()
    first.get_by_role("button", name="Keep these values").click()
    assert stored(first, test)["trials"][0]["dry_g"] == "28"
    expect(cell(first, DRY)).to_have_value("28")


def typed_offline_and_closed(bench, visit, test):
    page = visit(bench.technician, test)
    context, url = page.context, page.url
    context.set_offline(True)
    cell(page, DRY).fill("29")
    expect(saving(page)).to_contain_text("1 entry kept on this device")
    page.close()
    context.set_offline(False)
    return context, url


def test_offline_entries_survive_the_tab_and_go_up_only_under_their_own_name(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    context, _ = typed_offline_and_closed(bench, visit, test)
    page = visit(bench.engineer, test, context)
    assert stored(page, test) == {"trials": [TIN]}
    page.close()
    assert stored(visit(bench.technician, test, context), test)["trials"][0]["dry_g"] == "29"


def test_offline_entries_go_up_from_any_other_page(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    context, url = typed_offline_and_closed(bench, visit, test)
    with context.expect_event("response", lambda reply: f"{test.pk}/entries" in reply.url, timeout=20000):
        context.new_page().goto(url.replace(str(test.pk), ".."))
    assert LabTest.objects.get(pk=test.pk).readings["trials"][0]["dry_g"] == "29"


def test_entries_wait_out_an_expired_sign_in(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    page = visit(bench.technician, test)
    page.context.clear_cookies()
    cell(page, DRY).fill("29")
    expect(saving(page)).to_contain_text("Sign in again as technician")
    visit(bench.technician, bench.new("sieve"), page.context)
    assert stored(page, test)["trials"][0]["dry_g"] == "29"


def test_entries_for_a_locked_test_go_in_once_it_is_returned(bench, visit):
    test = bench.new("water_content", readings={"trials": [TIN]})
    page = visit(bench.technician, test)
    take_step("submit", test_id=test.pk, version=test.version, actor=bench.technician)
    cell(page, DRY).fill("29")
    page.get_by_role("button", name="Keep them").click()
    review = visit(bench.engineer, test)
    review.get_by_role("button", name="Return").click()
    review.get_by_role("dialog").get_by_role("textbox").fill("Weigh <b>again</b>")
    review.get_by_role("dialog").get_by_role("button", name="Return").click()
    expect(review.get_by_text("Reopened: Weigh <b>again</b>")).to_be_visible()
    page.reload()
    assert stored(page, test)["trials"][0]["dry_g"] == "29"


def test_a_linked_proctor_shows_in_its_cell_in_the_projects_units(bench, visit):
    bench.project.units = "pcf"
    bench.project.save()
    points = [
        {"water_content_pct": w, "dry_density_mg_m3": f"{pcf} pcf"} for w, pcf in ((8, 110), (10, 115), (12, 110))
    ]
    proctor = bench.new("proctor", readings={"points": points})
    test = bench.new("nuclear_gauge")
    page = visit(bench.technician, test)
    page.locator('[name="uses.proctor"]').select_option(str(proctor.pk))
    cell(page, "bulk_density_mg_m3").fill("113.85")
    cell(page, "water_content_pct").fill("10")
    expect(cell(page, "max_dry_density_mg_m3")).to_have_attribute("placeholder", "115.0")
    expect(page.locator(".ws-origin", has_text=str(proctor)).first).to_be_visible()
    expect(result(page, "relative_compaction_pct")).to_have_text(re.compile(r"^90(\.0)? %"))  # 113.85 / 1.1 / 115
    assert stored(page, test)["bulk_density_mg_m3"] == "113.85 pcf"


def test_every_kind_opens_and_fits_a_phone(bench, visit):
    context = None
    for kind in KINDS:
        page = visit(bench.technician, bench.new(kind), context)
        context = page.context
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, kind
        if kind in ("sieve", "hydrometer", "atterberg", "proctor", "sand_cone"):
            assert_fits_a_phone(page)
        page.close()
