"""What a client reads and downloads."""

from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Laboratory
from apps.core.files import keep_file
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.portal import archive, views
from apps.portal.results import result_of
from apps.projects.models import Project
from apps.reports.models import Entry, Report, Withdrawal
from tests.support.story import CONE, DOUBTFUL, proctor

WETTER = {"trials": [{"tare_g": 10, "wet_g": 157.3, "dry_g": 110}]}  # 47.3 g of water in 100 g of soil


@pytest.fixture
def day(day, client):
    day.share_with_client()
    client.force_login(day.client.user)
    return day


def issue(day, number, *tests, **fields):
    """Enter a report in the register. Laying out a real PDF would add only time."""
    content = f"%PDF {number}".encode()
    fields = {"template": "tests", "project_id": day.project["id"], "draft": False, "status": "done"} | fields
    stored = {"file": keep_file(content), "sha256": sha256(content).hexdigest()}
    report = Report.objects.create(number=number, created_by=day.engineer.user, **(stored | fields))
    for test in LabTest.objects.filter(pk__in=[each["id"] for each in tests]):
        Entry.objects.create(report=report, test=test, revision=test.standing)
    return report


def withdraw(day, report, reason="Wrong site"):
    Withdrawal.objects.create(report=report, reason=reason, withdrawn_by=day.engineer.user)


def amend(day, test, readings):
    return day.technician.edit(day.engineer.step(test, "amend", reason="Sam misread it"), readings=readings)


def unzipped(reply):
    assert reply.streaming
    with ZipFile(BytesIO(reply.getvalue())) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def test_progress_counts_unapproved_work_and_gives_none_of_its_figures(day, client):
    Laboratory.objects.create(pk=1, name="Fenland <Soils>")
    amend(day, day.approve(day.draft()), WETTER)
    day.technician.step(day.draft(readings=WETTER), "submit")
    day.draft(readings=WETTER), day.draft("proctor", proctor(2.0))
    day.engineer.step(day.draft(), "void", reason="Spilt")
    for address in ("/", "/projects/", f"/projects/{day.project['id']}/overview/"):
        page = client.get(address).text
        assert "1 of 4" in page and "<strong>1</strong> in review" in page
        assert "Fenland &lt;Soils&gt;" in page
        assert "47.3" not in page and "Sam misread" not in page
    assert "<strong>2</strong> under way" in client.get("/").text


def test_a_result_is_read_only_and_keeps_the_laboratorys_notes_back(day, client):
    test = day.approve(day.draft(remarks="Ask Sam", departures="Dried at 60 °C"))
    test = day.approve(amend(day, test, DOUBTFUL))
    warnings = [each["message"] for each in LabTest.objects.get().calculation.findings if each["level"] == "warning"]
    issue(day, "R1", test)
    page = client.get(f"/tests/{test['id']}/").text
    content = page.partition("<main")[2]
    assert all(words in content for words in (">30", "Dried at 60 °C", "Download certificate R1", "Revision"))
    assert warnings and not any(words in content for words in ("<input", "Ask Sam", "Sam misread", *warnings))
    assert "warning" not in client.get("/tests/").text
    client.force_login(day.technician.user)
    assert 'id="worksheet"' in client.get(f"/tests/{test['id']}/").text


def test_a_result_shows_its_verdict_and_says_when_it_may_change_or_is_disputed(day, client):
    rules = {"least_compaction_pct": "95"}
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", default=True, rules=rules)
    curve = day.approve(day.draft("proctor", proctor(2.0)))
    address = f"/tests/{day.approve(day.draft('sand_cone', CONE))['id']}/"
    page = client.get(address).text
    assert all(words in page for words in ("outcome fail", "90.0", "data-chart"))  # 1.80 of 2.00
    assert "may change" not in page
    day.approve(amend(day, curve, proctor(1.85)))
    assert "This result may change" in client.get(address).text
    limits = [{"method": "direct", "liquid_limit": liquid, "plastic_limit": 20} for liquid in (30, 70)]
    rivals = [day.approve(day.draft("atterberg", each)) for each in limits]
    assert "disagrees with this one" in client.get(f"/tests/{rivals[0]['id']}/").text


def test_a_long_grading_is_tabled_whole_with_its_halves_apart(day, client):
    sizes = (63, 37.5, 20, 10, 6.3, 3.35, 2, 1.18, 0.6, 0.425, 0.212, 0.15, 0.063, 0.02, 0.006, 0.002)
    passing = [{"size_mm": size, "passing_pct": 100 - 6 * at} for at, size in enumerate(sizes)]
    page = client.get(f"/tests/{day.approve(day.draft('grading', {'passing': passing}))['id']}/").text
    assert all(f"<td>{row['passing_pct']}</td>" in page for row in passing)
    assert 'class="fold"' in page


def test_every_kind_can_be_shown_even_with_no_results(bench):
    for name, kind in KINDS.items():
        result = result_of(bench.new(name, standard=next(iter(kind.standards))))
        assert ("Reference", "TP1/2") in result.particulars
        assert result.headlines and not any(figure.text for figure in result.headlines), name


def test_each_certificate_gives_the_cause_that_applies_and_its_replacement(day, client):
    revised, voided, kept = (day.approve(day.draft()) for _ in range(3))
    reports = {name: issue(day, name, test) for name, test in (("R1", revised), ("R2", voided), ("R3", kept))}
    reports["R4"] = issue(day, "R4", kept)
    reports["R5"] = issue(day, "R5", kept, replaces=reports["R4"])
    reports["R6"] = issue(day, "R6", template="field_density", date_from="2020-01-02", date_to="2020-01-02")
    day.approve(amend(day, revised, WETTER))
    day.engineer.step(voided, "void", reason="Sam misread it")
    withdraw(day, reports["R3"])
    day.approve(day.draft("proctor", proctor(2.0)))
    day.approve(day.draft("sand_cone", CONE, tested_on="2020-01-02"))
    causes = {"R1": "revised", "R2": "voided", "R3": "Wrong site", "R4": "replaces it", "R6": "approved since"}
    listed = {each.report.number: each.cause for each in client.get("/reports/").context["certificates"]}
    for number, report in reports.items():
        page = client.get(f"/reports/{report.pk}/")
        for said in (listed[number], page.context["cause"]):
            assert [name for name, words in causes.items() if words in said] == ([number] if number in causes else [])
        assert ('class="notice' in page.text, "Sam misread" in page.text) == (number in causes, False)
    assert f'href="/reports/{reports["R5"].pk}/">Go to R5' in client.get(f"/reports/{reports['R4'].pk}/").text
    day.technician(200, "patch", f"samples/{day.sample['id']}/", reference="008")
    assert "details have been corrected" in client.get("/reports/", {"q": "R5"}).text


def test_a_zip_holds_the_current_or_the_ticked_certificates_under_safe_names(day, client):
    test = day.approve(day.draft())
    Project.objects.update(code='../"P1"')
    first, _, gone = (issue(day, number, test) for number in ("R/1", "r:1", "R3"))
    draft = issue(day, "D1", test, draft=True)
    withdraw(day, gone)
    reply = client.get("/certificates.zip", {"project": day.project["id"]})
    assert reply["Content-Disposition"] == 'attachment; filename="P1-_certificates.zip"'
    assert unzipped(reply) == {"R-1_-P1.pdf": b"%PDF R/1", "r-1_-P1_2.pdf": b"%PDF r:1"}
    ticked = client.get("/certificates.zip", {"ticked": 1, "report": [first.pk, gone.pk]})
    assert list(unzipped(ticked)) == ["R-1_-P1.pdf", "WITHDRAWN_R3_-P1.pdf"]
    assert list(unzipped(client.get("/certificates.zip", {"q": "water r/1"}))) == ["R-1_-P1.pdf"]
    assert "Tick the certificates" in client.get("/certificates.zip", {"ticked": 1}, follow=True).text
    assert "no current certificate" in client.get("/certificates.zip", {"to": "2001-01-01"}, follow=True).text
    for wrong in ({"report": [first.pk, draft.pk]}, {"report": "x"}, {"project": "x"}):
        assert client.get("/certificates.zip", wrong).status_code == 404


def test_a_zip_says_what_it_cannot_hold(day, client, monkeypatch):
    test = day.approve(day.draft())
    issue(day, "R1", test, sha256="0" * 64), issue(day, "R2", test), issue(day, "R3", test)
    monkeypatch.setattr(archive, "MOST_MB", 10 / 2**20)  # room for one of seven bytes
    files = unzipped(client.get("/certificates.zip"))
    assert list(files) == ["R2_P1.pdf", "NOT-INCLUDED.txt"]
    assert b"R1: its stored file" in files["NOT-INCLUDED.txt"] and b"R3: one ZIP holds" in files["NOT-INCLUDED.txt"]
    monkeypatch.setattr(views, "MOST_CERTIFICATES", 2)
    assert "at most 2 certificates" in client.get("/certificates.zip", follow=True).text


def test_lists_take_the_same_queries_however_long_they_are(day, client):
    project = f"/projects/{day.project['id']}"
    addresses = ("/", "/projects/", "/reports/", "/tests/", f"{project}/overview/", f"{project}/reports/")

    def grow(round):
        Project.objects.create(code=f"Q{round}", name="More", standard="bs", client=day.client.user.clients.get())
        test = day.approve(day.draft())
        old, gone, _ = (issue(day, f"{letter}{round}", test) for letter in "ABC")
        withdraw(day, gone)
        issue(day, f"D{round}", day.approve(amend(day, test, WETTER)), replaces=old)

    def queries(address):
        with CaptureQueriesContext(connection) as made:
            assert client.get(address).status_code == 200
        return len(made)

    grow(0)
    few = list(map(queries, addresses))
    grow(1), grow(2)
    assert list(map(queries, addresses)) == few
