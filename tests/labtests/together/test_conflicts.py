"""Repeats that disagree, the engineer's choice, and every place that follows it."""

import csv
from io import StringIO

import pytest

from apps.core.jobs.runner import execute
from apps.projects.models import Project
from apps.reports.models import Report
from apps.reports.selectors import pdf_of
from tests.reports.reading_back import text_of
from tests.support.ags import exported
from tests.support.story import CONE
from tests.support.together import CLAY, STONES, codes, curve, govern, limits, message, proctor, sample_of


@pytest.fixture
def rivals(day):
    """A fat clay by the first test of its limits, and a silt by the second."""
    day.approve(day.draft("grading", curve(*CLAY)))
    return [day.approve(day.draft("atterberg", limits(liquid))) for liquid in (62, 26)]


def report(day, **body):
    job = day.engineer(202, "post", "reports/", **(body or {"project": day.project["id"], "template": "summary"}))
    execute("reports.Report", job["id"])
    return job, text_of(pdf_of(Report.objects.get(pk=job["id"])))


def page(client, caller, path):
    client.force_login(caller.user)
    return client.get(path).content.decode()


def table(client, day):
    text = b"".join(client.get(f"/projects/{day.project['id']}/summary.csv")).decode("utf-8-sig")
    [row] = csv.DictReader(StringIO(text))
    return row


def test_a_conflict_stays_until_an_engineer_chooses(day, rivals):
    assert "liquid limit 26 against 62" in message(sample_of(day), "conflict")
    govern(day, 403, day.technician, atterberg=rivals[0])
    assert sample_of(day)["governing"] == {}
    chosen = govern(day, atterberg=rivals[0])
    assert (codes(chosen), chosen["classification"]["uscs"]["symbol"]) == ({"set_aside"}, "CH")
    assert chosen == sample_of(day)
    day.technician(200, "patch", f"samples/{chosen['id']}/", governing=chosen["governing"], remarks="Sent back whole")
    day.engineer.step(rivals[0], "void", reason="Wrong sample")
    assert (codes(sample_of(day)), sample_of(day)["classification"]["uscs"]["symbol"]) == (set(), "ML")


def test_only_a_test_of_that_kind_on_that_sample_can_count(day, rivals):
    void = day.technician.step(day.draft("atterberg", limits(40)), "void", reason="Spilt")
    scheduled, sieve = day.draft("atterberg", {}), day.draft("sieve", {"dry_mass_g": 500})
    [grading] = day.engineer.every("tests/", kind="grading")
    for chosen in (
        {"atterberg": void},
        {"atterberg": scheduled},
        {"proctor": rivals[0]},
        {"plasticity": rivals[0]},
        {"atterberg": {"id": "62"}},
        {"sieve": sieve, "grading": grading},
    ):
        assert govern(day, 400, **chosen)["errors"][0]["attr"].startswith("governing.")
    assert sample_of(day)["governing"] == {}
    day.sample = day.technician(201, "post", "samples/", project=day.project["id"], reference="008")
    govern(day, 400, atterberg=rivals[0])


def test_a_client_hears_of_no_conflict_with_unapproved_work(day):
    day.share_with_client()
    day.approve(day.draft("atterberg", limits(62)))
    day.draft("atterberg", limits(26))
    assert "conflict" in codes(sample_of(day))
    assert "conflict" not in codes(sample_of(day, day.client))


def test_the_samples_page_offers_the_choice_and_keeps_its_history(day, rivals, client):
    address = f"/samples/{day.sample['id']}/"
    assert "Let this one count" not in page(client, day.technician, address)
    assert client.post(f"{address}governing/", {"choose": f"atterberg:{rivals[0]['id']}"}).status_code == 403
    assert ">Conflict<" in page(client, day.engineer, f"/projects/{day.project['id']}/samples/")
    assert page(client, day.engineer, address).count("Let this one count") == 2
    refused = client.post(f"{address}governing/", {"choose": "atterberg:62"}, follow=True)
    assert "no such atterberg test" in refused.content.decode()
    client.post(f"{address}governing/", {"choose": f"atterberg:{rivals[0]['id']}", "reason": "The second dried out"})
    assert "CH, fat clay" in page(client, day.engineer, address)
    history = page(client, day.engineer, f"/history/sample/{day.sample['id']}/")
    assert "The second dried out" in history
    assert f"test record {rivals[0]['id'][:8]}" in history
    client.post(f"{address}governing/", {"choose": "atterberg:"})
    assert "conflict" in codes(sample_of(day))


def test_summaries_and_reports_mark_the_conflict_then_follow_the_choice(day, rivals, client):
    assert "Conflict" in page(client, day.engineer, f"/projects/{day.project['id']}/summary/")
    assert table(client, day)["Tests disagree"].lower() in ("true", "yes")
    issued, text = report(day)
    assert "Open conflict" in text
    assert "Open conflict" in report(day, tests=[rivals[0]["id"]])[1]
    [grading] = day.engineer.every("tests/", kind="grading")
    with_limits, _ = report(day, tests=[grading["id"]])
    untouched, _ = report(day, tests=[day.approve(day.draft())["id"]])

    govern(day, atterberg=rivals[0])
    stale = [day.engineer(200, "get", f"reports/{each['id']}/")["stale"] for each in (issued, with_limits, untouched)]
    assert stale == [True, True, False]
    assert (table(client, day)["Liquid limit"], table(client, day)["Class"]) == ("62", "CH")
    text = report(day)[1]
    assert ("CH, fat clay" in text, "Open conflict" in text, "An engineer chose" in text) == (True, False, True)
    assert "Set aside" in report(day, tests=[rivals[1]["id"]])[1]


def test_exports_mark_the_conflict_then_follow_the_choice(day, rivals):
    def files():
        made = {name: exported(day.engineer.user, Project.objects.get(), name) for name in ("ags4", "diggs", "csv")}
        return {name: (content.decode(), {each["code"] for each in found}) for name, (content, found) in made.items()}

    for name, (content, found) in files().items():
        assert "pen conflict" in content
        assert name == "csv" or "conflict" in found
    govern(day, atterberg=rivals[0])
    for name, (content, found) in files().items():
        assert rivals[0]["id"][:8] in content
        if name == "csv":
            assert content.count("Set aside") == 1
        else:
            assert (rivals[1]["id"][:8] in content, "set_aside" in found) == (False, True)


def test_two_efforts_are_two_properties_and_the_corrected_peak_leads(day, client):
    """With 20 % of stones of Gs 2.5, a peak of 2.000 becomes 1 / (0.8/2 + 0.2/2.5) = 2.083."""
    day.approve(day.draft("proctor", proctor("standard", method="A")))
    stony = day.approve(day.draft("proctor", proctor("modified", method="A", oversize=STONES)))
    sample = sample_of(day)
    assert "conflict" not in codes(sample)
    assert (stony["reported"]["max_dry_density_mg_m3"], sample["properties"]["max_dry_density_mg_m3"]) == ("2.000", 2)
    peaks = [(each["effort"], each["corrected"], each["reported"]["max_dry_density_mg_m3"]) for each in sample["peaks"]]
    assert peaks == [("modified", True, "2.083"), ("standard", False, "1.850")]

    listed = page(client, day.engineer, f"/projects/{day.project['id']}/tests/")
    assert ("Maximum dry density, corrected" in listed, "2.083" in listed, "2.000" in listed) == (True, True, False)
    summary = page(client, day.engineer, f"/projects/{day.project['id']}/summary/")
    assert "2.083<br>1.850" in summary
    assert "modified, corrected<br>standard" in summary
    row = table(client, day)
    assert (row["Maximum dry density (Mg/m³)"], row["Proctor"]) == ("2.083", "modified, corrected")
    assert (row["Maximum dry density (Mg/m³), other effort"], row["Other Proctor"]) == ("1.850", "standard")
    assert "2.083 1.850" in report(day)[1]
    text = report(day, tests=[stony["id"]])[1]
    assert "2.083 Mg/m³ Maximum dry density, corrected" in text
    assert "Maximum dry density, uncorrected 2.000" in text
    assert "2.083 Mg/m³ at 8.4 %, corrected" in text  # 0.8 × 10 + 0.2 × 2

    text = report(day, tests=[day.draft("sand_cone", CONE, uses={"proctor": stony["id"]})["id"]])[1]
    assert "Maximum, corrected for oversize 2.083" in text
    assert "Maximum dry density 2.000 Mg/m³" in text
    assert "oversize corrected by ASTM D4718" in text
