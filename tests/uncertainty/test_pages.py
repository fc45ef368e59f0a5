"""Setting uncertainty up, and reading a budget, on the pages."""

import re
from datetime import date

from django.test import Client
from playwright.sync_api import expect

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from apps.projects.models import Project
from apps.uncertainty.models import PrecisionFigure
from apps.uncertainty.services import save_figure
from tests.support.story import CONE, TIN


def browser_of(caller):
    browser = Client()
    browser.force_login(caller.user)
    return browser


def test_a_published_example_counts_only_once_a_manager_has_saved_it(lab):
    browser, test = browser_of(lab.manager), lab.draft()
    assert "ASTM D2216" in browser.get("/quality/uncertainty/").text
    assert not lab.whole(test)["uncertainty"]
    address = "/quality/uncertainty/figures/new/?kind=water_content&example=water_content_pct"
    form = browser.get(address).context["form"]
    entries = {field.name: field.value() for field in form if field.value()}
    assert "is not a number" in browser.post(address, entries | {"figure": "much"}).text
    assert not PrecisionFigure.objects.exists()
    browser.post(address, entries | {"figure": "5,6"})
    [row] = lab.budget(test)["budget"]
    assert round(row["contribution"], 9) == 0.4  # 5.6 % of 20, over 2.8
    assert row["source"].startswith("A published figure")
    browser.post(f"/quality/uncertainty/figures/{PrecisionFigure.objects.get().pk}/remove/")
    assert not lab.whole(test)["uncertainty"]


def test_a_new_calibration_keeps_the_step_and_range_and_an_old_one_can_be_given_its_uncertainty(lab):
    browser, first = browser_of(lab.engineer), lab.item("balance", "B1")
    entries = {"uncertainties.reading_g": "± 20 mg", "resolution": "0,01", "usual_up_to": "0.6 kg"}
    page = browser.post(f"/calibrations/{first['id']}/uncertainty/", entries, follow=True).text
    assert "Reading ± 0.02 g (k = 2) · resolution 0.01 g · usual up to 600 g" in page
    form = browser.get(f"/equipment/{first['item']}/calibrate/").context["form"]
    assert [form[name].value() for name in entries] == ["", "0.01", "600"]


def test_a_budget_is_shown_in_the_projects_units(lab):
    Project.objects.update(units="pcf")
    lab.figure("sand_cone", "dry_density_mg_m3", 0.016)  # which is 1.00 pcf
    test = lab.draft("sand_cone", CONE)
    page = browser_of(lab.technician).get(f"/tests/{test['id']}/uncertainty/?result=dry_density_mg_m3").text
    assert "Dry density: 112.4 ± 2.0 pcf" in page
    assert "The laboratory has no usual balance." in page


def test_the_sample_says_when_its_class_is_too_close_to_call(lab):
    def sample_page():
        browser = browser_of(lab.technician)
        page = browser.get(f"/samples/{lab.sample['id']}/").text
        return page + "".join(browser.get(part).text for part in re.findall(r'hx-get="(.+?)"', page))

    test = lab.draft("atterberg", {"liquid_limit": 49, "plastic_limit": 20})
    assert "Too close to call" not in sample_page()
    lab.figure("atterberg", "liquid_limit", 1.5)
    assert "CL or CH if fine-grained, at a liquid limit of 49.0 ± 3.0" in sample_page()
    lab.technician.edit(test, readings={"liquid_limit": 45, "plastic_limit": 20})
    assert "Too close to call" not in sample_page()


def test_a_result_on_the_worksheet_opens_to_its_budget(bench, manager, visit):
    balance = save_item(Item(), actor=manager, type="balance", code="B1")
    certificate = {"uncertainties": {"reading_g": 0.2}, "usual_up_to": 600, "calibrated_on": date(2020, 1, 1)}
    add_calibration(Calibration(), actor=manager, item=balance, **certificate)
    page = visit(bench.technician, bench.new("water_content", readings=TIN))
    page.locator(".ws-headlines summary").click()
    page.get_by_role("link", name="Uncertainty budget").click()
    expect(page.locator("#budget .notice")).to_contain_text("Instruments only")

    figure = {"kind": "water_content", "result": "water_content_pct", "figure": 0.5, "source": "<b>Trials</b>"}
    save_figure(PrecisionFigure(), actor=manager, **figure)
    page.reload()
    # The weighings give 0.1 × √(0.4² + 2² + 2.4²) = 0.315, so the precision is 0.25 / 0.349 of the variance.
    expect(page.locator("#budget h2")).to_contain_text("± 1.2 %")
    first = page.locator(".budget-causes tbody tr").first
    expect(first).to_contain_text("<b>Trials</b>")
    bar, track = (first.locator(part).bounding_box()["width"] for part in ("rect", "svg"))
    assert round(bar / track, 2) == 0.72
