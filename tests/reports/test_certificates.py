"""Certificates made from full-sized data, read back out of their PDFs."""

import re
from dataclasses import replace
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

from apps.domain.calculation.certificate import Certificate
from apps.domain.calculation.charts import Axis, Chart, Series
from apps.domain.measures.spelling import us_spelt
from apps.domain.registry import KINDS
from apps.reports.pdf import blocks
from apps.reports.pdf.overviews import classification_sheet, summary_table
from apps.reports.pdf.particulars import project_facts
from apps.reports.pdf.render import render
from apps.reports.pdf.sheets import sheets_of

from .full_sized import READINGS, SAMPLE, UK_JOB, US_JOB, approved, job, rows, signed, with_beside
from .reading_back import pages_of

PAPERS = ("a4", "us-letter")
MM = 72 / 25.4
sample_of = cache(job)


def pdf_of(*tests, project=US_JOB, paper="us-letter", **changes):
    return render(signed(project, [sheet for sheet, _ in sheets_of(project, tests)], paper, **changes)).pdf


def page_of(*tests, **options):
    [page] = pages_of(pdf_of(*tests, **options))
    return page


def missing(page, *expected):
    return [words for words in expected if words not in page]


def strokes(pdf):
    """Return the width and height of each straight stroke on the first page, in the units that it was drawn in."""
    found, pen = [], [0, 0]

    def note(operator, operands, *_):
        if operator == b"l":
            found.append((abs(operands[0] - pen[0]), abs(operands[1] - pen[1])))
        if operator in (b"m", b"l"):
            pen[:] = operands

    PdfReader(BytesIO(pdf)).pages[0].extract_text(visitor_operand_before=note)
    return found


def plot_height(pdf):
    """A plot's upright grid lines are the most frequent upright strokes that are longer than a table's row."""
    upright = [round(height) for width, height in strokes(pdf) if not width and height > 30]
    return max(upright, key=upright.count)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("project", [US_JOB, UK_JOB], ids=["us", "uk"])
@pytest.mark.parametrize("kind", ["sieve", "hydrometer", "atterberg", "proctor"])
def test_a_main_test_has_one_page_with_its_sign_off_and_a_large_curve(kind, project, paper):
    pdf = pdf_of(sample_of(project)[kind], project=project, paper=paper)
    [page] = pages_of(pdf)
    assert not missing(page, "Approved by", "PE 84213", "laboratory no. 4417", "End of report", "Page 1 of 1")
    assert plot_height(pdf) > 45 * MM
    assert not re.search(r"Akima|, row \d|record [0-9a-f]|\d\.\d{3} %|\d\.\d{5} ft", page)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_classification_sheet_has_one_page_and_the_full_report_seven(paper):
    tests = list(sample_of().values())
    [page] = pages_of(render(signed(US_JOB, [classification_sheet(US_JOB, SAMPLE, tests[:6])], paper)).pdf)
    assert "SC, clayey sand with gravel" in page and "IS 1498" not in page
    assert not missing(page, "ASTM D2487", "AASHTO M 145")
    sections = [summary_table(US_JOB, tests), *(sheet for sheet, _ in sheets_of(US_JOB, tests))]
    pages = pages_of(render(signed(US_JOB, sections, paper, cover=project_facts(US_JOB))).pdf)
    titles = ("Contents", "Summary", "Test results", "Particle size", "Flow curve", "Curve number", "Relative density")
    assert [title for title, page in zip(titles, pages, strict=True) if title not in page] == []


def test_a_grading_is_whole_and_printed_once_from_either_of_its_tests():
    tests = sample_of()
    page = page_of(tests["sieve"], tests["hydrometer"])
    asked_for_one = page_of(tests["hydrometer"])
    assert page.partition("Notes")[0] == asked_for_one.partition("Notes")[0]
    assert "Warning" in page and "Warning" not in asked_for_one  # nobody chose the other's optional notes
    assert not missing(
        page,
        *("ASTM D6913", "ASTM D422", "No. 140 0.106 31", "No. 4 4.75 78 55–85 Pass", "No. 200 0.075 28 8–20 Fail"),
        *("22 % Gravel", "50 % Sand", "28 % Fines", "Fail Verdict", "Specified envelope", "Select fill", "D10 0.00"),
        *("Liquid limit 35", "Plasticity index 17", "SC, clayey sand with gravel", "A-2-6"),
    )
    assert not any(system in page for system in ("BS 5930", "IS 1498", "USDA", "ISO 14688"))
    british = page_of(sample_of(UK_JOB)["sieve"], project=UK_JOB)
    assert "BS 5930" in british and "USCS" not in british and "No. " not in british


def curve(*points, id, **more):
    return approved("grading", {"passing": rows("size_mm passing_pct", *points)}, US_JOB, id=id, **more)


def test_no_certificate_says_pass_while_a_test_that_it_draws_on_fails():
    within = curve((50, 100), (19, 90), (4.75, 70), (0.425, 40), (0.075, 15), id="within")
    outside = curve((50, 100), (19, 90), (4.75, 70), (0.425, 40), (0.075, 30), id="outside")
    lean, fat = (approved("atterberg", {"liquid_limit": each, "plastic_limit": 24}, US_JOB) for each in (38, 43))
    page = page_of(with_beside(within, lean))
    assert "Pass Verdict" in page and "Fail" not in page and "Grading curve: Curve" not in page
    page = page_of(with_beside(within, fat))
    assert not missing(page, "Fail Verdict", "Atterberg limits: Liquid limit at most 40 (result: 43) Fail")
    assert not missing(page_of(with_beside(lean, outside)), "Fail Verdict", "(result: 30 %) Fail")


def test_a_repeat_beside_a_test_lends_it_no_figures():
    own = curve((19, 100), (4.75, 70), (0.075, 10), id="own")
    chosen = curve((19, 100), (4.75, 90), (0.075, 40), id="chosen")
    own = replace(own, sample=replace(SAMPLE, governing=("chosen",)))
    assert not missing(page_of(with_beside(own, chosen)), "30 % Gravel", "10 % Fines", "No. 4 4.75 70")


def test_a_sieving_in_two_sheets_is_one_curve():
    coarse = curve((19, 100), (9.5, 80), (4.75, 60), id="coarse")
    fine = curve((4.75, 100), (0.425, 50), (0.075, 25), id="fine")
    page = page_of(with_beside(coarse, fine), with_beside(fine, coarse))
    assert not missing(page, "40 % Gravel", "15 % Fines", "No. 40 0.425 30")  # 25 % and 50 % of 60 %


def test_a_sedimentation_alone_leads_with_what_it_found_and_an_open_class_says_what_it_needs():
    page = page_of(approved("hydrometer", READINGS["hydrometer"] | {"specific_gravity": 2.7}, US_JOB))
    assert re.search(r"\d % Clay", page) and page.count("Clay (below") == 1
    clean = curve((9.5, 100), (4.75, 96), (2, 80), (0.85, 55), (0.425, 28), (0.15, 10), (0.075, 6), id="own")
    assert re.search(r"USCS SW-S[CM] or SW-S[CM]: needs", page_of(clean))


def test_a_figure_is_shown_to_the_place_that_it_was_judged_at():
    rules = {"grading": [{"size_mm": 0.075, "most_pct": "5.0"}, {"size_mm": 2, "least_pct": "30"}]}
    page = page_of(curve((19, 100), (4.75, 70), (0.425, 35), (0.075, 5.4), id="own", rules=rules))
    assert not missing(page, "No. 200 0.075 5.4 ≤ 5.0 Fail", "No. 10 2 – ≥ 30 Pass", "between 35.0 and 70.0 %")


def test_a_proctor_names_its_curve_method_and_material():
    assert not missing(
        page_of(sample_of()["proctor"]),
        *("P-12 Curve number", "Effort Modified", "Method B", "10 lb, 18 in. drop", "5, of 25 blows"),
        *("Mold 4 in., 0.0333 ft³", "Preparation Moist", "2.70 (measured)", "14.0 % on 3/8 in.", "Fines 28 %"),
        *("Maximum dry density, corrected", "Maximum dry density, uncorrected", "SC, clayey sand with gravel"),
    )
    typed = approved("proctor", READINGS["proctor"] | {"specific_gravity": 2.7}, US_JOB)
    assert "2.70 (assumed)" in page_of(typed)
    outside = replace(typed.calculation, results=typed.calculation.results | {"energy_kj_m3": None})
    assert not re.search(r"\(assumed\)|Rammer", page_of(replace(typed, calculation=outside, outside_lab="Northern")))


def test_limits_have_both_charts_and_what_identifies_the_material():
    assert not missing(
        page_of(sample_of()["atterberg"]),
        *("Flow curve", "Plasticity chart", "Casagrande cup", "Wet, washed", "Passing No. 40 49 %"),
        *("Natural moisture content 11.8 %", "SC, clayey sand with gravel"),
    )
    assert "USCS, on the plasticity chart CL" in page_of(approved("atterberg", READINGS["atterberg"], US_JOB))


def test_raw_weighings_follow_only_when_asked_for():
    assert "412.6" not in page_of(sample_of()["proctor"])
    first, second = pages_of(pdf_of(sample_of()["proctor"], weighings=True))
    assert "Approved by" in first and "End of report" not in first
    assert not missing(second, "Wet + tare", "52.1 412.6 392.6", "Mold volume 0.0333 ft³", "End of report")
    assert "Oversize correction: Oversize" not in second


def test_small_tests_share_a_table():
    tins = ({"trials": [{"tare_g": 20, "wet_g": 130 + n, "dry_g": 120}]} for n in range(12))
    tests = [approved("water_content", typed, US_JOB, id=str(n)) for n, typed in enumerate(tins)]
    page = page_of(*(replace(test, sample=replace(SAMPLE, number=f"S-{test.id}")) for test in tests))
    assert re.findall(r"moist 5 Nov 2026 (\d+)", page) == [str(10 + n) for n in range(12)]


def test_a_test_outside_the_scope_is_marked_wherever_its_figures_are():
    tests = sample_of()
    limits = replace(tests["atterberg"], outside_scope=True)
    small = replace(tests["water_content"], outside_scope=True), tests["free_swell"]
    for page in (page_of(limits), page_of(with_beside(tests["sieve"], limits)), page_of(*small)):
        assert "Method A #" in page and "# Not accredited" in page
    assert "#" not in page_of(tests["sieve"])


def test_a_us_job_is_spelt_the_us_way_but_for_what_was_typed():
    points = [*READINGS["proctor"]["points"], {"left_out_because": "Loose mould collar"}]
    typed = READINGS["proctor"] | {"mould_volume_cm3": 990, "points": points}
    page = page_of(approved("proctor", typed, US_JOB, remarks="Mould from the Centre"))
    assert not missing(page, "The mold holds", "Authorized by", "Loose mould collar", "Mould from the Centre")
    assert "water content" not in page.lower()
    assert not missing(page_of(sample_of(UK_JOB)["proctor"], project=UK_JOB), "Mould 1000 cm³", "Authorised by")
    assert (
        us_spelt("Testing continued in tin 4, not Tin Hill", ["Tin Hill"])
        == "Testing continued in tare 4, not Tin Hill"
    )


def test_a_failure_is_white_on_a_solid_ground_so_that_it_survives_a_photocopier():
    def grounds(verdict):
        table = blocks.table("", [(blocks.VERDICT, "")], [[verdict]])
        section = blocks.Section("", "", [blocks.headline([(blocks.VERDICT, verdict, "")]), table])
        page = PdfReader(BytesIO(render(signed(US_JOB, [section], "a4")).pdf)).pages[0]
        fills = [operands for operands, operator in page.get_contents().operations if operator in (b"scn", b"rg")]
        return sum([round(255 * part) for part in fill] == [0xB3, 0x26, 0x1E] for fill in fills)

    assert (grounds("Fail"), grounds("Pass")) == (2, 0)


def test_a_line_that_leaves_a_stretched_plot_keeps_its_slope():
    chart = Chart("", Axis("x", low=0, high=1), Axis("y", low=0, high=1), [Series("", [0, 1], [-1, 2], "line")])
    section = blocks.Section("", "", blocks.filling_charts([chart]))
    pdf = render(signed(US_JOB, [section], "a4", logo="", mark="", signatory=None)).pdf
    [rise] = [height for width, height in strokes(pdf) if width > 100 and height]
    assert plot_height(pdf) > 500
    assert rise == pytest.approx(3 * plot_height(pdf), abs=3)


def test_a_certificate_may_name_only_results_that_its_kind_has():
    with pytest.raises(TypeError, match="no result called peak_kpa"):
        replace(KINDS["free_swell"], certificate=Certificate(headline=("peak_kpa",)))
