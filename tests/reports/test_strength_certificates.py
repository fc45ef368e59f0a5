"""The certificates of the strength tests, with three specimens each."""

import re
from copy import deepcopy
from io import BytesIO

import pytest
from pypdf import PdfReader

from apps.domain.registry import KINDS
from apps.reports.pdf.gallery import curves
from apps.reports.pdf.notes import remarks_on
from apps.reports.pdf.svg import legend_svg
from tests.support.strength import boxed, cylinder, undrained

from .full_sized import STRENGTH, UK_JOB, US_JOB, approved
from .reading_back import pages_of
from .test_certificates import missing, pdf_of


def height_of_charts(pdf):
    """Return the points from the headline's labels down to the specimens' table, and the page's height."""
    page, levels = PdfReader(BytesIO(pdf)).pages[0], {}

    def note(text, outer, inner, *_):
        levels.setdefault(text.strip(), inner[5] * outer[3] + outer[5])

    page.extract_text(visitor_text=note)
    headline = min(level for text, level in levels.items() if text.startswith("Tested at")) - 55
    table = max(level for text, level in levels.items() if text.startswith(("Diameter", "Width"))) + 20
    return headline - table, float(page.mediabox.height)


@pytest.mark.parametrize(("project", "paper"), [(US_JOB, "us-letter"), (UK_JOB, "a4")], ids=["us", "uk"])
@pytest.mark.parametrize("kind", STRENGTH)
def test_three_specimens_and_a_point_set_by_hand_fit_one_page_under_large_curves(kind, project, paper):
    typed = deepcopy(STRENGTH[kind])
    setting = "set_peak_displacement_mm" if kind == "direct_shear" else "set_failure_strain_pct"
    typed["specimens"][1] |= {setting: 4, "set_failure_because": "A shear plane showed here"}
    pdf = pdf_of(approved(kind, typed, project, chosen_notes={}), project=project, paper=paper)
    [page] = pages_of(pdf)
    assert not missing(page, "Specimen 1 2 3", "Void ratio", "Mode of failure", "Failure as computed", "End of report")
    assert re.search("set by hand .* A shear plane showed here", page)
    charts, whole = height_of_charts(pdf)
    assert charts > 0.25 * whole


def test_many_specimens_each_keep_their_column_and_their_name_in_the_legend():
    typed = {"specimens": [undrained(1 + index / 4) for index in range(12)]}
    text = " ".join(pages_of(pdf_of(approved("triaxial_effective", typed, US_JOB))))
    assert not missing(text, "Specimen 1 2 3 4 5 6 7 8 9 10 11 12", "Specimen 12")


def test_a_circle_is_round_at_every_size():
    test = approved("triaxial_uu", STRENGTH["triaxial_uu"], UK_JOB)
    [gallery] = curves(KINDS["triaxial_uu"].charts(test.calculation, "mg_m3"))
    for arrangement in gallery["items"]:
        [svg] = [svg for title, svg, *_ in arrangement["charts"] if title == "Mohr circles"]
        path = re.search(r'clip-path="url\(#plot\)"><path d="M([^"]+)"', svg)[1]
        xs, ys = zip(*(map(float, point.split()) for point in path.split("L")), strict=True)
        assert max(xs) - min(xs) == pytest.approx(2 * (max(ys) - min(ys)), abs=0.4)


@pytest.mark.parametrize(("limit_pct", "prints"), [(15, True), (3, False)], ids=["stops early", "reaches the limit"])
def test_readings_that_stop_before_a_peak_are_told_though_nobody_ticked_the_note(limit_pct, prints):
    specimen = cylinder()
    typed = {"specimens": [specimen | {"rows": specimen["rows"][:5]}], "strain_limit_pct": limit_pct}
    test = approved("unconfined", typed, UK_JOB, chosen_notes={})
    assert "no_peak" in [finding["code"] for finding in test.calculation.findings]
    assert any("peak" in words for _, words in remarks_on(test)) == prints


def test_a_multistage_certificate_has_one_specimen_and_its_stages():
    later = {"cell_pressure_kpa": 100, "deviator_kpa": 150}
    typed = {"multistage": True, "specimens": [cylinder(cell_pressure_kpa=50), later]}
    [page] = pages_of(pdf_of(approved("triaxial_uu", typed, UK_JOB)))
    assert not missing(page, "Specimen 1", "Stage 1 2")
    assert "Specimen 2" not in page


def test_a_specimen_is_a_solid_line_in_the_legend_though_its_last_traverse_is_dashed():
    specimen = boxed(100)
    test = approved("direct_shear", {"specimens": [specimen | {"residual_rows": specimen["rows"]}]}, UK_JOB)
    legend, _ = legend_svg(KINDS["direct_shear"].charts(test.calculation, "mg_m3")[:1], 500)
    assert legend
    assert "dasharray" not in legend
