"""The field density report and a field test's certificate, for a US job and a British one, read back from the PDFs."""

import os
import re
from datetime import date
from pathlib import Path

import pytest

from apps.accounts.models import Laboratory
from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.domain.specifications.requirement import requirement_of
from apps.domain.specifications.verdicts import judge
from apps.labtests.services import create_test
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Location, Project, Specification
from apps.reports.gathering import project_record, records_of
from apps.reports.models import Report
from apps.reports.pdf.blocks import Document
from apps.reports.pdf.render import render
from apps.reports.pdf.sheets import sheet_of
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support import ags

from .reading_back import pages_of

DAY = date(2026, 6, 9)
PAPERS = ("a4", "us-letter")
STONES = {"retained_g": "3.7 lb", "passing_g": "21.3 lb", "passing_water_content_pct": 8.7}
STONES |= {"specific_gravity": 2.64, "water_content_pct": 1.8}


def curve(peak, optimum, unit, **more):
    """Symmetrical, so that the middle point is the peak."""
    drops = {-4: 0.05, -2: 0.015, 0: 0, 2: 0.015, 4: 0.05}
    points = [(optimum + step, f"{peak * (1 - drop):.4f} {unit}") for step, drop in drops.items()]
    return {"points": [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in points]} | more


def keep(pdf, name):
    if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
        Path(folder, f"{name}.pdf").write_bytes(pdf)


class Job:
    def __init__(self, lab, rules, material, **project):
        self.lab = lab
        Project.objects.update(**project)
        lab.project.refresh_from_db()
        save_specification(Specification(), actor=lab.engineer, project=lab.project, rules=rules, **material)
        self.location = Location.objects.create(project=lab.project, name="North abutment")

    def add(self, kind, readings, sample=None, **fields):
        lab, about = self.lab, {"reference": KINDS[kind].label, "location": self.location} | (sample or {})
        sample = save_sample(Sample(), actor=lab.technician, project=lab.project, **about)
        test = create_test(sample=sample, kind=kind, actor=lab.technician, readings=readings, tested_on=DAY, **fields)
        return lab.step("approve", lab.step("submit", test), "Checked")

    def pages(self, paper, name, *tests, **body):
        Laboratory.objects.update_or_create(pk=Laboratory.current().pk, defaults={"paper": paper})
        pdf = self.lab.pdf(self.lab.report(*tests, **body))
        keep(pdf, f"{self.lab.project.standard}-{paper}-{name}")
        return pages_of(pdf)

    def log(self, paper):
        day = {"date_from": DAY, "date_to": DAY}
        return self.pages(paper, "log", project=self.lab.project.pk, template="field_density", **day)


@pytest.fixture
def us_job(lab):
    rules = {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}
    about = {"name": "State Route 41 widening, Mill Creek to Harlan Road", "site": "Harlan County", "units": "pcf"}
    job = Job(
        lab, rules | {"effort": "modified"}, {"material": "Structural fill", "source": "Section 31 23 23"}, **about
    )
    soil = {"description": "Brown clayey sand with gravel, from the east borrow pit", "material": "Structural fill"}
    proctor = job.add("proctor", curve(125, 9, "pcf", effort="modified", specific_gravity=2.7), soil)
    at = {"uses": {"proctor": proctor.pk}, "lift": "4", "elevation_m": "812.5 ft", "offset_m": "-12 ft"}
    gauge = {"mode": "direct", "probe_depth_mm": "8 in", "water_content_pct": 10}
    failed = job.add("nuclear_gauge", gauge | {"bulk_density_mg_m3": "126.5 pcf"}, station_m="1250 ft", **at)
    again = job.add(
        "nuclear_gauge", gauge | {"bulk_density_mg_m3": "133.1 pcf"}, station_m="1250 ft", retest_of=failed, **at
    )
    cone = {"sand_density_mg_m3": "94.3 pcf", "cone_sand_g": "3.61 lb", "before_g": "15.82 lb", "after_g": "5.14 lb"}
    cone |= {"wet_soil_g": "10.24 lb", "tare_g": 52.1, "wet_g": 612.4, "dry_g": 571.7, "oversize": STONES}
    everything = {
        "easting_m": "1843210 ft",
        "northing_m": "652118 ft",
        "latitude_deg": 36.84312,
        "longitude_deg": -83.32185,
    }
    everything |= {"remarks": "Taken 3 ft from the wingwall after six passes of the vibratory roller."}
    spot = {"reference": "Wingwall backfill", "depth_top_m": 0.1524, "description": "Brown clayey sand with gravel"}
    balloon = {"initial_volume_cm3": "0.0105 ft3", "final_volume_cm3": "0.0712 ft3", "wet_soil_g": "8.29 lb"}
    balloon |= {"water_content_pct": 7.4, "oversize": STONES | {"corrects": "field"}}
    cutter = {"cutter_g": "1.32 lb", "cutter_volume_cm3": "0.0333 ft3", "cutter_and_soil_g": "5.71 lb"}
    job.tests = [
        *(failed, again),
        job.add("sand_cone", cone, spot, station_m="1400 ft", **at, **everything),
        job.add("rubber_balloon", balloon, station_m="1575 ft", **at),
        job.add("core_cutter", cutter | {"water_content_pct": 9.6}, station_m="1700 ft", **at),
    ]
    return job


@pytest.fixture
def british_job(lab):
    rules = {"least_compaction_pct": "95", "limits": [{"result": "air_voids_pct", "most": "10"}]}
    job = Job(lab, rules, {"material": "Class 2A", "source": "Table 6/1"}, name="A417 Missing Link", standard="bs")
    soil = {"description": "Firm brown slightly sandy CLAY", "material": "Class 2A"}
    proctor = job.add("proctor", curve(1.8, 16, "Mg/m3", specific_gravity=2.7), soil)
    at = {"uses": {"proctor": proctor.pk}, "lift": "Layer 7", "elevation_m": 184.25, "offset_m": 3.5}
    cone = {"sand_density_mg_m3": 1.42, "cone_sand_g": 412, "before_g": 7250, "after_g": 5170, "wet_soil_g": 2395}
    cutter = {"cutter_g": 1120, "cutter_volume_cm3": 1021, "cutter_and_soil_g": 3065, "water_content_pct": 14.2}
    given = {"max_dry_density_mg_m3": 1.84, "optimum_water_content_pct": 15, "specific_gravity": 2.68}
    gauge = {"mode": "backscatter", "bulk_density_mg_m3": 2.07, "water_content_pct": 15} | given
    job.tests = [
        job.add("sand_cone", cone | {"water_content_pct": 16.8}, {"depth_top_m": 0.15}, station_m=2340, **at),
        job.add("core_cutter", cutter, station_m=2380, **at),
        job.add("nuclear_gauge", gauge, {"material": "Class 2A"}, station_m=2420, lift="Layer 7"),
    ]
    return job


def lacking(text, *expected):
    return [words for words in expected if words not in text]


def assert_plain(text, tests):
    assert not [test for test in tests if str(test.pk)[:8] in text]
    assert not re.search(r"\d\.\d{2,} %|\d\.\d{5,} ft|Oversize[^:.]*: Oversize|\btyped\b|record \w{8}", text)


def test_each_method_of_a_us_job_has_one_page_on_both_papers(us_job):
    for paper in PAPERS:
        pages = us_job.pages(paper, "certificates", *us_job.tests)
        assert len(pages) == len(us_job.tests)
        assert len(us_job.pages(paper, "fullest", us_job.tests[2])) == 1
    failed, again, cone, balloon, _ = pages
    # 126.5 pcf at 10 % is 115.0 pcf dry, which is 92.0 % of 125.0.
    assert not lacking(failed, "test FD-1 ", "Compaction at least 95 % of D1557 Fail", "Cleared by FD-1R", "Curve C-1")
    assert not lacking(failed, "Elevation 812.5 ft", "Probe 8 in", "12+50", "east borrow pit", "ASTM D1557-12")
    assert [failed.count(figure) for figure in ("92.0", "115.0", "126.5", "125.0")] == [1, 1, 1, 1]
    assert not lacking(again, "test FD-1R", "Retest of FD-1", "96.8")
    # 3.7 lb in 3.7 + 21.3 / 1.087 is 15.9 %, and 100 / (84.12 / 125 + 15.88 / (2.64 × 62.3)) is 130.0 pcf.
    assert not lacking(cone, "15.9 %", "Maximum, corrected for oversize 130.0 pcf", "laboratory mold")
    assert "judged on the soil without them" in balloon
    assert_plain(" ".join(pages), us_job.tests)


def test_a_us_days_report_gives_the_requirement_the_curves_and_each_test_by_number(us_job):
    for number in range(7):
        readings = {"bulk_density_mg_m3": f"{131 + number} pcf", "water_content_pct": 9, "probe_depth_mm": "6 in"}
        us_job.add("nuclear_gauge", readings, uses=us_job.tests[0].uses, station_m=550 + 30 * number, lift="5")
    for paper in PAPERS:
        pages = us_job.log(paper)
        assert len(pages) == 2
    text = " ".join(pages)
    assert re.search(r"C-1 Brown clayey sand with gravel, from the east borrow pit \S+ ASTM D1557.*? 125.0 9.0", text)
    assert re.search(r"FD-1 .*? 12\+50, 12 L 4 812.5 Probe 8 in C-1 126.5 10.0 115.0 \+1.0 92.0 Fail", text)
    assert "Compaction at least 95 % of D1557." in text
    assert not re.search(r"\+\d\d\.\d{3}", text)  # stations that were given in metres
    assert not lacking(text, "Cleared by FD-1R", "Retest of FD-1", "With 15.9 % oversize, the maximum is 130.0 pcf")
    assert re.findall(r"(FD-\w+) S\d\d-", text) == ["FD-1", "FD-1R", *(f"FD-{serial}" for serial in range(2, 12))]
    assert_plain(text, us_job.tests)


def test_a_british_job_names_its_rammer_and_gives_the_air_voids_that_it_limits(british_job):
    for paper in PAPERS:
        pages, log = british_job.pages(paper, "certificates", *british_job.tests), british_job.log(paper)
        assert (len(pages), len(log)) == (3, 2)
    assert "Compaction at least 95 % of BS 1377-4, 2.5 kg rammer Pass" in pages[0]
    assert not lacking(pages[2], "Maximum given with the test", "95 % of the maximum", "Backscatter")
    # 1945 g in 1021 cm³ at 14.2 % is 1.668 Mg/m³ dry: 92.7 % of 1.80, with 100 − 166.8 (1 / 2.7 + 0.142) = 14.5 % air.
    assert re.search(r"C-1 1\.9\d+ 14\S* 1\.6\d+ 14\.5 −1\.8 92\.7 .*? Fail Not cleared", log[0])
    assert not lacking(log[0], "Given Maximum given with the test", "It shows only the limits on compaction")
    assert_plain(" ".join(pages + log), british_job.tests)


@pytest.mark.parametrize(
    ("asked", "cited", "method", "words"),
    [
        (None, "standard", "ASTM D698-12 Method A", "95 % of D698"),
        ("modified", "standard", "ASTM D698-12 Method A", "95 % of D1557"),
        (None, "modified", "AASHTO T 180-22", "95 % of T 180"),
        (None, "modified", "IS 2720-8:1983, heavy compaction", "95 % of IS 2720-8, heavy compaction"),
        (None, "modified", "As supplied", "95 % of the modified-effort maximum"),
        (None, None, "", "95 % of the maximum"),
    ],
)
def test_the_requirement_names_the_effort_asked_for_and_no_method_that_is_not_known(asked, cited, method, words):
    readings = {"bulk_density_mg_m3": 2.1, "water_content_pct": 10, "max_dry_density_mg_m3": 2, "effort": cited}
    calculation = evaluate(KINDS["nuclear_gauge"], readings)
    judgement = judge({"least_compaction_pct": "95", "effort": asked}, "nuclear_gauge", calculation)
    assert requirement_of(judgement, calculation.results, method) == words


def test_an_imported_and_an_unfinished_test_print_what_they_have(lab):
    density = ags.group("IDEN", "LOCA_ID,IDEN_DPTH,IDEN_TYPE,IDEN_IDEN,IDEN_MC", "BH1,0.20,SAND,2.18,9")
    ags.imported(lab.manager, ags.file(density), lab.project)
    supplied, unfinished = lab.project.tests.get(), lab.draft("core_cutter", {"cutter_g": 1000})
    first, second = pages_of(lab.pdf(lab.report(supplied, unfinished)))
    assert not lacking(first + second, "test FD-1 ", "2.18", "Outside laboratory", "test FD-2 ", "Not approved")
    assert "FD-1§" in pages_of(lab.pdf(lab.report(project=lab.project.pk, template="field_density")))[0]


def test_the_weighings_follow_on_a_page_of_their_own(us_job):
    report = Report.objects.get(pk=us_job.lab.report(*us_job.tests[2:4])["id"])
    project = project_record(report.project)
    sections = [sheet_of(project, test) for test in records_of(report)]
    document = Document("R-1", "", False, "us-letter", "Lab", [], "", [], sections, us_spelling=True, weighings=True)
    pdf = render(document).pdf
    keep(pdf, "weighings")
    certificate, weighings, *others = pages_of(pdf)
    assert ("15.82" in certificate, "15.82" in weighings, len(others)) == (False, True, 2)
    assert "Oversize at this spot " in weighings and "spot:" not in weighings
    assert_plain(" ".join([weighings, *others]), us_job.tests)


def test_reports_that_say_not_cleared_are_stale_while_a_retest_passes(british_job, client):
    lab, failed = british_job.lab, british_job.tests[1]
    reports = lab.report(failed), lab.report(project=lab.project.pk, template="field_density")
    other = lab.report(british_job.tests[0])
    readings = failed.readings | {"cutter_and_soil_g": 3200, "water_content_pct": 16}  # 1.756 Mg/m³, 6.9 % air
    again = british_job.add("core_cutter", readings, retest_of=failed, uses=failed.uses)
    assert [lab.read(each)["state"] for each in (*reports, other)] == ["stale", "stale", "issued"]
    client.force_login(lab.client)
    assert "has since been cleared by FD-2R" in client.get(f"/reports/{reports[0]['id']}/").text
    assert "A failure in it has been cleared" in client.get("/reports/").text
    lab.step("void", again, "Wrong spot")
    assert [lab.read(each)["state"] for each in reports] == ["issued", "issued"]


def test_correcting_a_curves_soil_makes_stale_the_reports_that_print_it(british_job):
    lab, (cone, _, given) = british_job.lab, british_job.tests
    reports = lab.report(cone), lab.report(project=lab.project.pk, template="field_density"), lab.report(given)
    soil = lab.project.tests.get(kind="proctor").sample
    printed = soil.description
    for change, stale in (
        ({"reference": "B7"}, [False, False, False]),
        ({"description": "Stiff grey CLAY"}, [True, True, False]),
        ({"description": printed}, [False, False, False]),
    ):
        save_sample(soil, actor=lab.technician, **change)
        assert [lab.read(each)["stale"] for each in reports] == stale


def test_the_laboratory_answers_for_the_places_of_its_own_field_tests(british_job):
    lab, on_site, supplied = british_job.lab, "recorded the place of each field test", "does not vouch"
    field, proctor = british_job.tests[0], british_job.lab.project.tests.get(kind="proctor")
    for tests, said in (([field], [on_site]), ([proctor], [supplied]), ([field, proctor], [on_site, supplied])):
        text = " ".join(pages_of(lab.pdf(lab.report(*tests))))
        assert [words for words in (on_site, supplied) if words in text] == said


def test_a_preview_names_field_tests_by_number(british_job, client):
    lab = british_job.lab
    preview = lab.report(project=lab.project.pk, template="field_density", draft=True)
    client.force_login(lab.engineer)
    page = client.get(f"/reports/{preview['id']}/").text
    assert not lacking(page, f"Core cutter on {british_job.tests[1].sample} (FD-2)", "FD-3</span> · Nuclear gauge")
