import csv
import io
import json
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from apps.domain.kinds.wax_density import WaxResults
from apps.domain.presentation.display import show_result
from apps.labtests.services import update_test
from apps.projects.models import Location, Project
from apps.samples.models import Sample

from .lab import proctor
from .reading_back import text_of

CURVE = {"passing": [{"size_mm": s, "passing_pct": p} for s, p in ((19, 100), (4.75, 90), (0.425, 60), (0.075, 30))]}


def limits(liquid, plastic):
    return {"method": "direct", "liquid_limit": liquid, "plastic_limit": plastic}


def take(lab, number, place, depth, **more):
    location = Location.objects.get_or_create(project=lab.project, name=place)[0]
    fields = {"reference": "U", "depth_top_m": depth} | more
    lab.sample = Sample.objects.create(project=lab.project, lab_number=number, location=location, **fields)


@pytest.fixture
def site(lab, client):
    """A is a clayey sand with every test; B has limits that await approval; C has approved limits."""
    take(lab, "A", "BH10", 3.048, reference="=1+1")
    lab.tests = {"water": lab.approved(), "curve": lab.approved("grading", CURVE)}
    lab.tests |= {"limits": lab.approved("atterberg", limits(40, 18)), "proctor": lab.approved("proctor", proctor(2.0))}
    take(lab, "B", "BH2", 6)
    lab.draft("atterberg", limits(100, 30))
    take(lab, "C", "BH2", 1.5)
    lab.approved("atterberg", limits(49.6, 20))
    client.force_login(lab.engineer)
    lab.url = f"/projects/{lab.project.pk}/"
    return lab


def table(client, site, **query):
    text = client.get(f"{site.url}summary.csv", query).getvalue().decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def charts(client, site, **query):
    page = client.get(f"{site.url}charts/", query).text
    found = map(json.loads, re.findall(r'<script id="chart-\d" type="application/json">(.*?)</script>', page))
    return {chart["title"].split()[0]: [s for s in chart["series"] if not s["guide"]] for chart in found}


def test_the_summary_sorts_and_filters_alike_on_the_page_and_in_the_file(site, client):
    place = Location.objects.get(name="BH2").pk
    for query, expected in (
        ({}, "CBA"),
        ({"sort": "-liquid_limit"}, "BCA"),
        ({"sort": "depth"}, "CAB"),
        ({"sort": "-water_content_pct"}, "ACB"),
        ({"sort": "summary"}, "CBA"),
        ({"location": place}, "CB"),
        ({"top": 1.5, "base": 4}, "CA"),
        ({"soil": "SC"}, "A"),
        ({"result": "liquid_limit", "least": 50, "most": 99}, "C"),  # 49.6 is shown as 50
        ({"q": "bh10"}, "A"),
        ({"sample": ["A", "B", "\0"]}, "BA"),
        ({"untested": "on"}, "CBAS-1"),
    ):
        assert "".join(row["Lab number"] for row in table(client, site, **query)) == expected, query
        page = client.get(f"{site.url}summary/", query).text
        assert "".join(re.findall(r'class="words"><a href="/samples/.*?">([\w-]+)</a>', page)) == expected


def test_a_filter_that_cannot_be_read_says_so(site, client):
    for query in ({"top": "deep"}, {"location": "x"}, {"least": "nan"}, {"soil": "\0"}):
        assert 'role="alert"' in client.get(f"{site.url}summary/", query).text
        assert client.get(f"{site.url}summary.csv", query).status_code == 400


def test_the_workbook_holds_numbers_in_the_projects_units_and_no_formula(site, client):
    Project.objects.update(units="pcf")
    book = load_workbook(io.BytesIO(client.get(f"{site.url}summary.xlsx", {"top": 10, "base": 10}).getvalue()))
    heads, cells = book.active.rows
    row = {head.value: cell for head, cell in zip(heads, cells, strict=True)}
    expected = {"Top depth (ft)": 10, "Water content (%)": 25, "Plasticity index": 22, "Fines (%)": 30, "Class": "SC"}
    expected["Maximum dry density (pcf)"] = 124.9  # 2 Mg/m³ × 62.428
    assert {name: row[name].value for name in expected} == expected
    assert (row["Reference"].value, row["Reference"].data_type) == ("=1+1", "s")
    assert table(client, site)[-1]["Reference"] == "'=1+1"


def test_each_chart_draws_its_results_and_links_them_to_their_tests(site, client):
    Project.objects.update(units="pcf")
    drawn, link = charts(client, site, sample="A"), {name: f"/tests/{test.pk}/" for name, test in site.tests.items()}
    [curve] = drawn["Particle"]
    assert (curve["y"], curve["links"]) == ([100, 90, 60, 30], [link["curve"]] * 4)
    assert [(s["x"], s["y"], s["link"]) for s in drawn["Plasticity"]] == [([40], [22], link["limits"])]
    assert {s["name"]: (*s["x"], *s["y"], s["link"]) for s in drawn["Moisture"]} == {
        "Plastic limit": (18, 10, link["limits"]),
        "Liquid limit": (40, 10, link["limits"]),
        "Moisture content": (25, 10, link["water"]),
    }
    line, peak = drawn["Proctor"]
    assert (*peak["x"], *peak["y"]) == pytest.approx((12, 124.86), abs=0.01)
    assert line["link"] == peak["link"] == link["proctor"]


def test_a_client_sees_only_what_is_approved(site, client):
    test = site.step("amend", site.tests["limits"], "Rolled again")
    update_test(test_id=test.pk, version=test.version, actor=site.technician, readings=limits(77, 18))
    assert [row["Holds unapproved results"] for row in table(client, site)] == ["no", "yes", "no"]
    assert [s["x"] for s in charts(client, site)["Plasticity"] if s["provisional"]] == [[100]]
    client.force_login(site.client)
    assert [row["Liquid limit"] for row in table(client, site, untested="on")] == ["50", "", "40", ""]
    assert not table(client, site, result="liquid_limit", least=60, untested="on")
    assert sorted(round(s["x"][0]) for s in charts(client, site, untested="on")["Plasticity"]) == [40, 50]
    other = Project.objects.create(code="P2", name="Dam", standard="bs")
    for tab in ("summary/", "summary.csv", "charts/", "reports/"):
        assert client.get(f"/projects/{other.pk}/{tab}").status_code == 404


def test_more_samples_cost_no_more_queries_or_colours(site, client):
    def counts():
        for tab in ("", "key-charts/", "samples/", "summary/", "summary.csv", "charts/", "reports/"):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(site.url + tab).status_code == 200
            yield len(queries)

    site.report(sample=site.sample.pk)
    few = list(counts())
    for number in range(10):
        take(site, f"N{number}", f"TP{number}", number)
        site.draft("atterberg", limits(30 + number, 20))
    site.report(sample=site.sample.pk)
    assert list(counts()) == few
    names = {series["name"] for series in charts(client, site, colour="location")["Plasticity"]}
    assert len(names) == 8
    assert {"BH2", "Others"} <= names


def test_tick_a_sample_chart_it_and_click_through_to_its_test(site, browse):
    page = browse(site.engineer, f"{site.url}summary/")
    assert Axe().run(page).violations_count == 0
    page.get_by_label("Chart BH10 A").check()
    page.get_by_role("button", name="Chart the ticked ones").click()
    point = page.locator("[data-chart=chart-1] .scatterlayer .point")
    point.wait_for()
    assert Axe().run(page).violations_count == 0
    point.hover(force=True)
    assert "LL 40, PI 22" in page.locator(".hovertext").text_content()
    point.click(force=True)
    page.wait_for_url(f"**/tests/{site.tests['limits'].pk}/")


def test_the_summary_rounds_a_figure_as_its_test_and_the_pdf_do(lab, client):
    test = lab.approved(readings={"astm_method": "B", "trials": [{"tare_g": 0, "wet_g": 125.46, "dry_g": 100}]})
    assert test.calculation.reported["water_content_pct"] == "25.5"
    client.force_login(lab.engineer)
    [(_, cells)] = client.get(f"/projects/{lab.project.pk}/summary/").context["rows"]
    assert [text for column, text in cells if not column.words] == ["25.5"]
    assert "25.5" in text_of(lab.pdf(lab.report(project=lab.project.pk, template="summary")))


@pytest.mark.parametrize(("units", "text"), [("pcf", "112.4 (assumed)"), ("kg_m3", "1800 (assumed)")])
def test_an_assumed_density_is_converted_like_any_other(units, text):
    name = "dry_density_mg_m3"
    assert show_result(WaxResults, name, {name: 1.8}, {name: "1.80 (assumed)"}, "astm", units).text == text
