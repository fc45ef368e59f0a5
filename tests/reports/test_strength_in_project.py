"""A project's strength tests in its summary and charts, on screen, in the download and on paper."""

import csv
import io
import math

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from apps.domain.across_tests.overlays import Result, Specimen
from apps.domain.across_tests.strength_charts import strength_charts
from apps.projects.models import Project
from apps.reports.gathering import project_record, records_of
from apps.reports.models import Report
from apps.reports.pdf.overviews import summary_charts, summary_table
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support import ags
from tests.support.ags_strength import GROUPS
from tests.support.strength import boxed, columns

SU, CBR, STRESSES = (
    "Undrained strength against depth",
    "California bearing ratio against depth",
    "Effective stresses at failure",
)
# 10 mm a blow to 200 mm, then 40. By ASTM's correlation, 292 / 10^1.12 = 22.15 and 292 / 40^1.12 = 4.689.
CONE = {
    "rows": columns(blows=(0, 10, 10, 5, 5), penetration_mm=(50, 150, 250, 450, 650)),
    "layer_bottoms_mm": [200],
}


def quick(deviator, **more):
    return {"specimens": [{"cell_pressure_kpa": 100, "deviator_kpa": deviator}], **more}


def consolidated(*minors, cohesion=10):
    """On an envelope of 30°, the deviator stress is 2 σ3′ + 2 √3 c′. The total stresses lie 40 kPa higher."""
    specimens = [
        {"cell_pressure_kpa": 340 + minor, "back_pressure_kpa": 300, "pore_pressure_kpa": 340}
        | {"deviator_kpa": 2 * minor + 2 * math.sqrt(3) * cohesion}
        for minor in minors
    ]
    return {"specimens": specimens}


def take(lab, reference, depth):
    lab.sample = save_sample(
        Sample(), actor=lab.technician, project=lab.project, reference=reference, depth_top_m=depth
    )


def in_units(lab, units):
    Project.objects.filter(pk=lab.project.pk).update(units=units, standard="astm")
    lab.project.refresh_from_db()


@pytest.fixture
def site(lab, client):
    in_units(lab, "mg_m3")
    take(lab, "Tube", 3)
    lab.approved("triaxial_uu", quick(120))
    lab.approved("triaxial_uu", quick(40, preparation="remoulded"))
    lab.approved("triaxial_effective", consolidated(50, 100, 200))
    take(lab, "Deep", 8)
    lab.approved("direct_shear", {"specimens": [boxed(normal) for normal in (50, 100, 200)]})
    lab.draft("triaxial_uu", quick(300))
    lab.draft("triaxial_effective", consolidated(50, 100, 200, cohesion=30))
    take(lab, "Track", 0.5)
    lab.approved("dcp", CONE)
    lab.url = f"/projects/{lab.project.pk}/"
    client.force_login(lab.engineer)
    return lab


def table(client, lab, query=""):
    shown = client.get(f"{lab.url}summary/{query}").context
    rows = [{column.head: text.replace("\u00a0", "") for column, text in cells if text} for _, cells in shown["rows"]]
    return {cells["Reference"]: cells for cells in rows}


def charts(client, lab, query=""):
    found = client.get(f"{lab.url}charts/{query}").context["strength_charts"]
    return {chart["title"]: (chart, note) for _, chart, note in found}


def points(chart):
    return [(each["name"], *place) for each in chart["series"] for place in zip(each["x"], each["y"], strict=True)]


def test_each_test_has_its_own_line_of_the_summary_and_its_own_columns_of_the_download(site, client):
    rows = table(client, site)
    tube = rows["Tube"]
    assert tube["Strength test"] == "UU triaxial\nUU triaxial, remolded\nConsolidated triaxial, undrained"
    assert (tube["su"], tube["c′"], tube["φ′"]) == ("60\n20\n", "\n\n10", "\n\n30.0")
    assert (rows["Deep"]["c"], rows["Deep"]["φ"], rows["Track"]["CBR"]) == ("\n\n10", "\n\n26.6", "4.7")
    assert list(table(client, site, "?sort=-undrained_strength_kpa")) == ["Deep", "Tube", "Track"]
    content = b"".join(client.get(f"{site.url}summary.csv").streaming_content).decode("utf-8-sig")
    tube = next(row for row in csv.DictReader(io.StringIO(content)) if row["Reference"] == "Tube")
    names = list(tube)
    assert {name: float(tube[name]) for name in names[names.index("Verdict") + 1 :] if tube[name]} == {
        "UU triaxial: Undrained strength (kPa)": 60,
        "UU triaxial, remolded: Undrained strength (kPa)": 20,
        "Consolidated triaxial, undrained: Effective cohesion (kPa)": 10,
        "Consolidated triaxial, undrained: Effective friction angle (°)": 30,
    }


def test_the_charts_place_each_test_and_layer_and_fit_only_effective_stresses(site, client):
    drawn = charts(client, site)
    assert list(drawn) == [SU, CBR, STRESSES]
    assert points(drawn[SU][0]) == [("UU triaxial", 60, 3), ("UU triaxial, remolded", 20, 3), ("UU triaxial", 150, 8)]
    x, y = ([point[axis] for point in points(drawn[CBR][0])] for axis in (1, 2))
    assert (x, y) == (pytest.approx([22.15, 22.15, 4.689, 4.689], rel=1e-3), [0.5, 0.7, 0.7, 1.1])
    assert "on 6 points of 2 tests. It includes 1 test not yet approved." in drawn[STRESSES][1]
    ticked = Sample.objects.get(reference="Tube").lab_number
    chart, note = charts(client, site, f"?sample={ticked}")[STRESSES]
    assert note == "c′ = 10 kPa and φ′ = 30.0°, by least squares on 3 points of 1 test."
    *_, (_, s, t) = points(chart)
    assert t == pytest.approx(s / 2 + 10 * math.sqrt(3) / 2, rel=1e-4)


def test_a_client_gets_only_what_is_approved_and_in_the_projects_units(site, client):
    in_units(site, "pcf_psf")
    client.force_login(site.client)
    rows, drawn = table(client, site), charts(client, site)
    assert (rows["Deep"]["Strength test"], rows["Tube"]["su"]) == ("Direct shear", "1250\n420\n")  # 20.885 psf a kPa
    assert points(drawn[SU][0])[0][1:] == pytest.approx((1253.1, 9.8425))
    assert len(points(drawn[SU][0])) == 2
    assert drawn[STRESSES][1] == "c′ = 210 psf and φ′ = 30.0°, by least squares on 3 points of 1 test."


def test_the_report_prints_what_the_client_sees(site, client):
    report = Report.objects.get(pk=site.report(project=site.project.pk, template="summary")["id"])
    project, tests = project_record(site.project), records_of(report)
    [printed] = [block for block in summary_table(project, tests).blocks if block.get("title") == "Strength"]
    heads = [head for head, _ in printed["heads"]]
    client.force_login(site.client)
    for reference, cells in table(client, site).items():
        lines = [line for line in printed["items"] if line[heads.index("Reference")] == reference]
        for at, head in list(enumerate(heads))[heads.index("Strength test") :]:
            assert "\n".join(line[at] for line in lines).rstrip("\n") == cells.get(head, "").rstrip("\n")
    [section] = summary_charts(project, tests)
    assert (STRESSES, charts(client, site)[STRESSES][1]) in section.blocks[-1]["items"]
    assert report.status == "done"


def test_more_strength_tests_take_no_more_queries(site, client):
    def counts():
        for page in ("summary/", "summary.csv", "charts/"):
            with CaptureQueriesContext(connection) as queries:
                client.get(site.url + page)
            yield len(queries)

    before = list(counts())
    take(site, "More", 9)
    site.approved("triaxial_effective", consolidated(60, 120, 240)), site.approved("dcp", CONE)
    assert list(counts()) == before


def test_a_report_of_strength_tests_alone_is_printed(lab):
    lab.approved("triaxial_uu", quick(120))
    report = lab.report(project=lab.project.pk, template="summary")
    assert "UU triaxial" in PdfReader(io.BytesIO(lab.pdf(report))).pages[0].extract_text()


def test_imported_tests_count_with_their_specimens(bench, client):
    project = ags.imported(bench.engineer, ags.file(*GROUPS), soundings=True).project
    bench.url = f"/projects/{project.pk}/"
    client.force_login(bench.engineer)
    drawn = charts(client, bench)
    assert {point[:2] for point in points(drawn[SU][0])} >= {("UU triaxial", 240), ("Unconfined, remoulded", 30.5)}
    layers = [point[1:] for point in points(drawn[CBR][0]) if point[0] == "DCP"]
    assert layers == [(7, 0.2), (7, 0.27), (8.7, 0.27), (8.7, 0.5)]
    # σ1′/σ3′ is 3 in every specimen, which means 30°, whatever the file reports.
    assert drawn[STRESSES][1].startswith("c′ = 0 kPa and φ′ = 30.0°, by least squares on 3 points of 2 tests.")
    assert any("240" in row.get("su", "") for row in table(client, bench).values())


def test_a_project_without_them_gains_nothing(lab, client):
    lab.approved()
    lab.url = f"/projects/{lab.project.pk}/"
    client.force_login(lab.engineer)
    assert charts(client, lab) == {}
    assert "Strength" not in client.get(f"{lab.url}summary/").text
    header = b"".join(client.get(f"{lab.url}summary.csv").streaming_content).splitlines()[0]
    assert header.endswith(b"Verdict")


def fitted(*specimens):
    rows = [dict(zip(("effective_minor_kpa", "deviator_kpa", "left_out"), each, strict=False)) for each in specimens]
    test = Result("triaxial_effective", "bs", {"specimens": rows}, {})
    groups = {"sample": "S", "location": "", "soil": ""}
    return [each.note for each in strength_charts([Specimen("S", groups, None, [], [test])], "bs", "mg_m3")]


def test_the_line_follows_the_rules_of_a_tests_own_envelope():
    # Tops at (100, 40), (200, 100) and (300, 160) give t = 0.6 s − 20. Through the origin, sin φ = 72,000 / 140,000.
    [note] = fitted((60, 80), (100, 200), (140, 320), (500, 10, True), (None, 90))
    assert note.startswith("c′ = 0 kPa and φ′ = 30.9°, by least squares on 3 points")
    assert "fitted again with c = 0" in note
    assert fitted((60, 80)) == ["No line can be fitted to 1 point of 1 test."]
    assert "The strength falls" in fitted((50, 200), (200, 100))[0]
    assert fitted((None, 90)) == []
