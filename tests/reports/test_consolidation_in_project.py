"""A project's oedometer tests in its summary and charts, on screen, in the downloads and on paper."""

import csv
import io

import pytest
from pypdf import PdfReader

from apps.domain.consolidation.in_project import typical_figures
from tests.reports.test_strength_in_project import charts, in_units, points, quick, table, take
from tests.support import ags
from tests.support.ags_oedometer import CONG, CONS, CURVE, typed

CURVES = "Oedometer curves"
STRESS, OCR, CV = (
    f"{each} against depth"
    for each in ("Preconsolidation stress", "Overconsolidation ratio", "Coefficient of consolidation")
)


@pytest.fixture
def site(lab, client):
    in_units(lab, "mg_m3")
    take(lab, "Tube", 3)
    lab.approved("oedometer", typed())
    take(lab, "Deep", 8)
    lab.draft("oedometer", typed(in_situ_stress_kpa=250))
    ags.imported(lab.engineer, ags.file(CONG, CONS), lab.project)
    lab.url = f"/projects/{lab.project.pk}/"
    client.force_login(lab.engineer)
    return lab


def test_the_summary_its_download_and_the_samples_page_hold_the_figures(site, client):
    tube = table(client, site)["Tube"]
    heads = ("Test", "Cc", "Cr", "σ′p", "OCR", "mv", "At σ′")
    assert [tube[each] for each in heads] == ["Oedometer", "0.299", "0.0399", "100", "2.0", "0.458", "200"]
    assert float(tube["cv"]) == pytest.approx(4, rel=0.04)
    assert [table(client, site)["007"][each] for each in ("Cc", "σ′p", "mv")] == ["0.299*", "100*", "0.14"]
    outside = site.project.samples.get(reference="007")
    assert "Recompression index Cr, worked out here" in client.get(f"/samples/{outside.pk}/").text
    content = b"".join(client.get(f"{site.url}summary.csv").streaming_content).decode("utf-8-sig")
    row = next(row for row in csv.DictReader(io.StringIO(content)) if row["Reference"] == "Tube")
    assert row["Oedometer: Preconsolidation stress (kPa)"] == "100"
    sample = site.project.samples.get(reference="Tube")
    assert "0.299" in client.get(f"/samples/{sample.pk}/").text
    client.force_login(site.client)
    assert set(table(client, site)) == {"Tube", "007"}
    assert "0.299" in client.get(f"/samples/{sample.pk}/").text
    assert len(charts(client, site)[CURVES][0]["series"]) == 2


def test_the_csv_export_has_each_stage_and_names_what_was_worked_out(site):
    content, _ = ags.exported(site.client, site.project, "csv")
    rows = {row["Reference"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}
    assert [rows[each]["Stage 4: mv (m²/MN)"] for each in ("Tube", "007")] == ["0.458", "0.47"]
    assert rows["007"]["Worked out here"].startswith("Compression index Cc; Recompression index Cr; ")
    assert rows["Tube"]["Worked out here"] == ""


def test_the_charts_overlay_the_curves_and_say_where_each_figure_is_from(site, client):
    drawn = charts(client, site)
    assert list(drawn) == [CURVES, STRESS, OCR, CV]
    for series in drawn[CURVES][0]["series"]:
        assert (series["x"], series["y"]) == ([*CURVE, 200], [*CURVE.values(), 0.72])
    assert sorted(points(drawn[STRESS][0])) == [
        *(("Stress in situ", 50, 3), ("Stress in situ", 250, 8)),
        *(("σ′p", 100, 3), ("σ′p", 100, 8), ("σ′p, from an outside curve", 100, 1.5)),
    ]
    assert sorted(points(drawn[OCR][0])) == [("OCR", 0.4, 8), ("OCR", 2, 3)]
    assert sorted(each["label"] for each in drawn[CV][0]["marks"]) == ["200 kPa", "400 kPa", "800 kPa"]
    in_units(site, "pcf_psf")
    chart, _ = charts(client, site)[OCR]
    assert sorted(y for *_, y in points(chart)) == pytest.approx([3 / 0.3048, 8 / 0.3048], rel=1e-4)
    assert charts(client, site)[CURVES][0]["series"][0]["x"][2] == pytest.approx(2088.5, rel=1e-4)


def test_the_full_report_has_their_table_and_charts_and_marks_what_was_worked_out(site):
    report = site.report(project=site.project.pk, template="full")
    pages = PdfReader(io.BytesIO(site.pdf(report))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (
        "Consolidation and permeability charts",
        CURVES,
        "Each cv is of the first loading",
        "worked out here",
    ):
        assert words in text


def test_a_project_without_them_gains_nothing(lab, client):
    lab.approved("triaxial_uu", quick(120))
    lab.url = f"/projects/{lab.project.pk}/"
    client.force_login(lab.engineer)
    shown = client.get(f"{lab.url}summary/").context
    assert [column.head for column, *_ in shown["heads"]][-2:] == ["Strength test", "su"]
    assert "oedometer" not in shown["key"]
    assert CURVES not in charts(client, lab)


def test_a_reloading_never_stands_for_the_test():
    stages = [{"stress_kpa": stress, "cv_log_m2_yr": cv} for stress, cv in ((50, 3), (100, 2), (2, None), (100, 30))]
    for in_situ, cv in ((None, 2), (20, 3), (50, 2), (500, 2)):
        assert typical_figures(stages, in_situ)["typical_cv_m2_yr"] == cv
