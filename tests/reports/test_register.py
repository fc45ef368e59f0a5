"""The register, checking a file against it, the logo, and the marks that stored tests get."""

import re
import struct
import zlib
from hashlib import sha256
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from apps.accounts.models import Laboratory
from apps.labtests.workflow import take_step
from apps.reports.models import Report

from .lab import CUTTER
from .reading_back import text_of


def upload(content):
    return {"file": SimpleUploadedFile("given.pdf", content)}


def png(width, height, rows=None):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    pixels = zlib.compress((b"\0" + b"\x80" * width) * (rows or height))
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (b"IHDR" + header, b"IDAT" + pixels, b"IEND")))


def test_only_the_very_file_that_was_issued_passes_the_check(lab, client):
    issued, draft = lab.report(test := lab.approved()), lab.report(lab.draft())
    for role, content, verdict, found, words in (
        ("client", lab.pdf(issued), True, issued["id"], "Issued by this laboratory"),
        ("engineer", lab.pdf(issued) + b"\n", False, None, "Not in the register"),
        ("engineer", lab.pdf(draft), False, draft["id"], "never issued"),
        ("client", lab.pdf(draft), False, None, "Not a report issued to you"),
    ):
        answer = lab.api(role).post("/api/v1/reports/check/", upload(content), format="multipart").json()
        assert (answer["issued"], answer["report"] and answer["report"]["id"]) == (verdict, found)
        client.force_login(getattr(lab, role))
        assert words in client.post("/reports/check/", upload(content)).text
    lab.step("void", test, "Wrong sample")
    assert "It is stale" in client.post("/reports/check/", upload(lab.pdf(issued))).text
    assert client.post("/reports/check/").status_code == 400


def test_the_register_filters_by_state(lab, client):
    reports = {"stale": lab.report(test := lab.approved()), "issued": lab.report(lab.approved())}
    reports["draft"] = lab.report(lab.draft())
    lab.step("void", test, "Wrong sample")
    client.force_login(lab.engineer)
    for state in (*reports, "replaced"):
        page = client.get(f"/projects/{lab.project.pk}/reports/", {"state": state}).text
        assert [name for name, each in reports.items() if each["number"] in page] == [state] * (state in reports)


def test_tests_can_be_ticked_for_one_report(lab, client):
    first, second, void = lab.approved(), lab.approved(), lab.step("void", lab.approved(), "Wrong sample")
    client.force_login(lab.engineer)
    page = client.get(f"/projects/{lab.project.pk}/reports/tests/", {"q": "water S-1"}).text
    ticked = re.findall(r'name="tests" value="(.*?)"', page)
    assert sorted(ticked) == sorted(str(test.pk) for test in (first, second))
    assert str(void.pk) not in page
    client.post("/reports/new/", {"tests": ticked})
    assert Report.objects.get().entries.count() == 2


def test_a_report_kept_in_its_row_by_an_earlier_release_still_opens(lab, client):
    content = b"%PDF-1.7\n" + bytes(range(256))
    fields = {"project": lab.project, "template": "full", "draft": False, "status": "done", "created_by": lab.engineer}
    old = Report.objects.create(number="R25-00001", pdf=content, sha256=sha256(content).hexdigest(), **fields)
    assert lab.pdf({"id": old.pk}) == content
    client.force_login(lab.client)
    assert "R25-00001" in client.post("/reports/check/", upload(content)).text
    new = Report.objects.get(pk=lab.report(lab.approved())["id"])
    assert (bool(new.file), bytes(new.pdf)) == (True, b"")


@pytest.mark.parametrize(("size", "kept"), [((30, 20), (300, 200)), ((900, 30), (800, 200))])
def test_a_logo_heads_reports_until_it_is_removed(lab, client, size, kept):
    def pictures():
        return PdfReader(BytesIO(lab.pdf(lab.report(test)))).pages[0].images

    test = lab.approved()
    client.force_login(lab.manager)
    assert "The present logo" in client.post("/reports/logo/", upload(png(*size) + b"<script>"), follow=True).text
    picture = client.get("/reports/logo.png").getvalue()
    assert (struct.unpack_from(">II", picture, 16), b"<script>" in picture) == (kept, False)
    assert len(pictures()) == 1
    client.post("/reports/logo/", {"remove": ""})
    assert not pictures()


def test_one_save_keeps_the_details_and_the_logo_or_neither(lab, client):
    def save(name, **more):
        page = client.post("/laboratory/", {"name": name, "paper": "a4", **more}, follow=True).text
        return page, Laboratory.current().name, bool(Laboratory.current().logo)

    client.force_login(lab.manager)
    assert save("Soils", **upload(png(30, 20)))[1:] == ("Soils", True)
    page, *stored = save("Rocks", **upload(b"not a picture"))
    assert ("must be a PNG or JPEG" in page, 'value="Rocks"' in page, stored) == (True, True, ["Soils", True])
    assert save("Clays")[1:] == ("Clays", True)
    assert save("Silts", remove_logo="on")[1:] == ("Silts", False)


def test_a_bad_logo_is_refused_with_its_cause(lab, client):
    client.force_login(lab.manager)
    for content, words in (
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "must be a PNG or JPEG"),
        (b"\xff\xd8\xff\xe0\0\0" + b"\xff" * 30, "must be a PNG or JPEG"),
        (png(40, 40)[:45], "damaged"),
        (png(9000, 9000, rows=1), "25 megapixels"),
        (bytes(5 * 2**20 + 1), "at most 5 MB"),
    ):
        assert words in client.post("/reports/logo/", upload(content), follow=True).text
    client.force_login(lab.engineer)
    assert client.post("/reports/logo/", upload(png(4, 4))).status_code == 403
    assert not Laboratory.current().logo


def test_self_approval_warnings_seen_and_position_are_printed(lab):
    Laboratory(pk=1, self_approval=True).save()
    tins = [{"tare_g": 20, "wet_g": wet, "dry_g": 60} for wet in (70, 80)]  # 25 % and 50 % do not agree
    test = lab.draft(readings={"trials": tins})
    for step in ("submit", "approve"):
        test = take_step(step, test_id=test.pk, version=test.version, actor=lab.engineer)
    text = text_of(lab.pdf(lab.report(test)))
    assert "Self-approved" in text
    assert "Warning, seen at approval" in text
    place = {"station_m": 1250, "offset_m": -3.5, "lift": "4b", "latitude_deg": -33.5, "longitude_deg": 151.25}
    text = text_of(lab.pdf(lab.report(lab.approved("core_cutter", CUTTER, **place))))
    assert "Self-approved" not in text
    for words in ("1+250, offset 3.5 L", "Lift 4b", "33.500000° S, 151.250000° E"):
        assert words in text


def test_a_samples_page_makes_its_classification_sheet(lab, client):
    lab.approved()
    client.force_login(lab.engineer)
    assert f'name="sample" value="{lab.sample.pk}">Classification' in client.get(f"/samples/{lab.sample.pk}/").text
    client.post("/reports/new/", {"sample": lab.sample.pk})
    assert Report.objects.values_list("template", "sample", "draft").get() == ("classification", lab.sample.pk, True)


def test_a_script_finds_reports_by_their_state(lab):
    made = {"issued": [lab.report(lab.approved())["id"]], "draft": [lab.report(lab.draft())["id"]], "stale": []}
    for state, ids in made.items():
        assert [each["id"] for each in lab.api().get("/api/v1/reports/", {"state": state}).json()["results"]] == ids
