"""Reports that are laid out in parts, and reports of other laboratories' results."""

import os
import re
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

from apps.reports.pdf import binding
from apps.reports.pdf.overviews import summary_charts, summary_table
from apps.reports.pdf.sheets import sheet_of
from tests.support.ags import imported

from .reading_back import pages_of, text_of
from .test_pages_of_pdf import CURVE, LIMITS, PROJECT, SAMPLE, printed, record

AGS = """\
"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME"
"UNIT","",""
"TYPE","ID","X"
"DATA","Q7","Quarry"

"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","LLPL_LL","LLPL_PL","LLPL_PI","LLPL_LAB"
"UNIT","","m","","%","%","",""
"TYPE","ID","2DP","X","0DP","X","0DP","X"
"DATA","BH10","1.00","a","41","19","22","Northern Soils"
"DATA","BH9","2.00","b","63","27","36","Northern Soils"
"""


def on_samples(kind, readings):
    return [
        replace(record(kind, typed, revision=1), sample=replace(SAMPLE, number=f"S-{number}"))
        for number, typed in enumerate(readings, 1)
    ]


def test_parts_are_bound_into_one_pdf_a_with_true_contents_and_page_numbers(monkeypatch):
    monkeypatch.setattr(binding, "MOST_CELLS_IN_PART", 400)
    monkeypatch.setattr(binding, "MOST_ROWS_IN_PART", 20)
    tests = on_samples("atterberg", [LIMITS | {"liquid_limit": 30 + number} for number in range(25)])
    sections = [summary_table(PROJECT, tests), *(sheet_of(PROJECT, test) for test in tests[:5])]
    assert len(list(binding.parts_of(sections))) > 2
    pdf = printed(*sections, cover=[("Project", "P1")], subject="Ring road")
    pages, reader = pages_of(pdf), PdfReader(BytesIO(pdf), strict=True)

    assert [re.findall(r"Page (\d+) of 8", page) for page in pages] == [[str(number)] for number in range(1, 9)]
    assert ["End of report" in page for page in pages] == [False] * 7 + [True]
    assert "Summary of results, continued" in pages[2]
    assert re.findall(r"S-\d+ B3 (\d+) 18", " ".join(pages)) == [str(30 + number) for number in range(25)]
    starts = [2, 4, 5, 6, 7, 8]
    assert list(map(int, re.findall(r"(?:results|limits)\W*(\d+)", pages[0]))) == starts
    assert [reader.get_destination_page_number(mark) + 1 for mark in reader.outline] == starts
    links = [link.get_object()["/Dest"][0] for link in reader.pages[0]["/Annots"]]
    assert list(dict.fromkeys(reader.get_page_number(page.get_object()) + 1 for page in links)) == starts
    described = reader.root_object["/Metadata"]
    assert b"<pdfaid:part>2" in described.get_data() and b"NPages" not in described.get_data()
    assert (described["/Type"], described["/Subtype"], described.get("/Filter")) == ("/Metadata", "/XML", None)
    assert reader.root_object["/OutputIntents"][0].get_object()["/S"] == "/GTS_PDFA1"
    assert len(reader.trailer["/ID"]) == 2


def test_forty_points_and_long_names_all_print_inside_the_margins():
    sizes = [round(75 * 0.8**step, 3) for step in range(40)]
    curve = {"passing": [{"size_mm": size, "passing_pct": 100 - 2 * step} for step, size in enumerate(sizes)]}
    project = replace(PROJECT, name="W" * 200, client="Northern relief road partnership " * 6)
    pdf, starts = printed(sheet_of(project, record("grading", curve)), laboratory="Soils " * 33), []
    for page in PdfReader(BytesIO(pdf)).pages:
        page.extract_text(visitor_text=lambda text, at, *_: text.strip() and starts.append(at[4:]))
    assert all(40 < x < 555 and 15 < y < 830 for x, y in starts)
    assert text_of(pdf).count("W") >= 200
    assert all(f"{size:.3g} {100 - 2 * step}" in text_of(pdf) for step, size in enumerate(sizes))


def test_a_few_peats_do_not_squeeze_the_summarys_chart_and_are_counted_on_it():
    tests = on_samples("atterberg", [LIMITS, LIMITS, LIMITS | {"liquid_limit": 450, "plastic_limit": 325}])
    assert "Liquid limit (1 off the chart, up to 450)" in text_of(printed(*summary_charts(PROJECT, tests)))
    assert not summary_charts(PROJECT, [record("grading", CURVE)])


def test_imported_results_are_issued_and_marked_in_every_report(lab):
    project = imported(lab.engineer, AGS.encode()).project
    test = project.tests.get(sample__reference="a")
    for body in ({"tests": [test.pk]}, {"sample": test.sample_id}, {"project": project.pk, "template": "summary"}):
        report = lab.report(**body)
        text = text_of(lab.pdf(report))
        assert report["state"] == "issued"
        assert "§ Outside laboratory: Results supplied by Northern Soils." in text
        assert "The laboratory named above" not in text
    assert re.search(r"BH9 2.00 \S+ § b 63 27 36 .* BH10 1.00 \S+ § a 41 19 22", text)


@pytest.mark.skipif("GEOLAB_REAL_DATA" not in os.environ, reason="needs other laboratories' files")
def test_a_real_files_full_report_has_a_page_with_each_tests_figures(lab):
    file = Path(os.environ["GEOLAB_REAL_DATA"], "ags4", "19-1316 - 2020-03-02 1554 - Final - 1.ags")
    project = imported(lab.engineer, file.read_bytes()).project
    pages = pages_of(lab.pdf(lab.report(project=project.pk, template="full")))
    assert project.tests.exists()
    for test in project.tests.all():
        page = " ".join(
            page for page in pages[2:] if test.sample.lab_number in page and test.calculation.method in page
        )
        for key in ("liquid_limit", "water_content_pct", "fines_pct"):
            assert (test.calculation.reported.get(key) or "") in page
