from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.reports.pdf.blocks import Document
from apps.reports.pdf.density_log import density_log
from apps.reports.pdf.overviews import classification_sheet, summary_table
from apps.reports.pdf.records import LabTestRecord, ProjectRecord, SampleRecord
from apps.reports.pdf.render import render
from apps.reports.pdf.sheets import sheet_of

from .reading_back import pages_of, text_of

PROJECT = ProjectRecord("P1", "Ring road", client="County roads")
SAMPLE = SampleRecord("S-1", "B3", "BH1", 1.524)
TIN = {"tare_g": "20.00", "wet_g": "70.00", "dry_g": "60.00"}  # 10 g of water in 40 g of soil
CURVE = {"passing": [{"size_mm": s, "passing_pct": p} for s, p in ((19, 100), (4.75, 90), (0.425, 60), (0.075, 30))]}
LIMITS = {"method": "direct", "liquid_limit": 40, "plastic_limit": 18}


def record(kind, typed, **more):
    calculation = evaluate(KINDS[kind], typed)
    assert not calculation.errors
    return LabTestRecord(kind, kind, SAMPLE, typed, calculation, **more)


def cone(wet_soil_g):
    """1,500 g of sand at 1.5 Mg/m³ fills a hole of 1,000 cm³."""
    typed = {"sand_density_mg_m3": 1.5, "cone_sand_g": 1500, "before_g": 6000, "after_g": 3000}
    typed |= {"wet_soil_g": wet_soil_g, "water_content_pct": 10, "max_dry_density_mg_m3": 2}
    return record("sand_cone", typed)


def document(*sections, **changes):
    return replace(Document("R-1", "Test report", False, "a4", "Soils lab", [], "", [], list(sections)), **changes)


def printed(*sections, **changes):
    return render(document(*sections, **changes)).pdf


def test_a_sheet_has_readings_as_typed_the_result_and_a_marked_end():
    page = text_of(printed(sheet_of(PROJECT, record("water_content", {"trials": [TIN]})), weighings=True))
    for words in ("20.00 70.00 60.00", "25.0", "ASTM D2216", "County roads", "Page 2 of 2", "End of report"):
        assert words in page
    assert "DRAFT" not in page


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_prints_even_with_no_readings(kind):
    [page] = pages_of(printed(sheet_of(PROJECT, record(kind, {})), draft=True))
    assert PROJECT.spelt(KINDS[kind].certificate.title or KINDS[kind].label) in page
    assert "DRAFT" in page
    assert "Not approved" in page


def test_us_units_on_letter_paper():
    pdf = printed(sheet_of(replace(PROJECT, units="pcf"), cone(2200)), paper="us-letter")
    assert "124.9 pcf" in text_of(pdf)  # 2 Mg/m³ × 62.428
    assert "5.0 ft" in text_of(pdf)
    assert list(PdfReader(BytesIO(pdf)).pages[0].mediabox) == [0, 0, 612, 792]


def test_it_is_pdf_a_with_a_vector_chart():
    pdf = printed(sheet_of(PROJECT, record("grading", CURVE)))
    reader = PdfReader(BytesIO(pdf))
    assert b"pdfaid:part" in reader.root_object["/Metadata"].get_data()
    assert not reader.pages[0].images
    assert "Particle size (mm)" in text_of(pdf)


def test_markup_in_a_name_is_printed_as_typed():
    name = '#panic("x") *a* <b>3"</b> $1 \\ // @r'
    assert name in text_of(printed(sheet_of(replace(PROJECT, name=name), record("grading", CURVE))))


def test_other_scripts_print_or_the_missing_font_is_named():
    test = record("grading", CURVE)
    known = render(document(sheet_of(replace(PROJECT, name="Дорога οδός सड़क طريق\x00\ufeff"), test)))
    assert known.warnings == []
    assert "Дорога οδός" in text_of(known.pdf)
    [warning] = render(document(sheet_of(replace(PROJECT, name="道"), test))).warnings
    assert "U+9053" in warning


def test_a_long_table_repeats_its_headings():
    pages = pages_of(printed(sheet_of(PROJECT, record("water_content", {"trials": [TIN] * 90})), weighings=True))
    assert len(pages) > 2
    assert all("Wet + tare" in page for page in pages if "70.00" in page)
    assert " ".join(pages).count("70.00") == 90


def test_what_a_reader_must_know_is_marked():
    test = record("grading", CURVE, departures="Air dried.", revision=2, amendment="Weighed again", stale=True)
    for section in (sheet_of(PROJECT, test), summary_table(PROJECT, [test])):
        text = text_of(printed(section))
        assert all(words in text for words in ("Air dried.", "Weighed again", "Out of date"))


def test_classification_and_summary_combine_a_samples_tests():
    tests = [record("grading", CURVE), record("atterberg", LIMITS)]
    assert "SC, clayey sand" in text_of(printed(classification_sheet(PROJECT, SAMPLE, tests)))
    assert "BH1 1.52 S-1 B3 40 18 22" in text_of(printed(summary_table(PROJECT, tests)))


def test_the_density_log_gives_each_compaction():
    text = text_of(printed(density_log(PROJECT, [cone(2200), cone(1980), cone(2090)], "March")))
    for words in ("2.200 10.0 2.000 100.0", "1.980 10.0 1.800 90.0", "2.090 10.0 1.900 95.0"):
        assert words in text


def test_a_peak_set_by_hand_is_printed_with_its_reason_and_the_computed_one():
    densities = {6: 1.91, 8: 1.97, 10: 2.0, 12: 1.97, 14: 1.91}  # symmetrical, so the peak is the middle point
    typed = {"points": [{"water_content_pct": w, "dry_density_mg_m3": dry} for w, dry in densities.items()]}
    typed |= {"set_max_dry_density_mg_m3": 2.012, "set_optimum_water_content_pct": 10.4, "set_peak_because": "Flat top"}
    text = text_of(printed(sheet_of(PROJECT, record("proctor", typed))))
    for words in ("2.012", "Flat top", "Maximum as computed from all points 2.000"):
        assert words in text
