"""The signatory, the accreditation, the disclaimer, the paper and the sample certificate."""

from io import BytesIO

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader
from rest_framework.test import APIClient

from apps.accounts.models import Laboratory, User
from apps.accounts.services import create_token, create_user, save_laboratory, save_signatory, save_user
from apps.core.errors import ForbiddenError
from apps.core.files import FILE_COLUMNS
from apps.core.jobs.runner import execute
from apps.core.models import Counter, Event
from apps.domain.calculation.designations import within_scope
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.models import Project
from apps.reports.gathering import records_of
from apps.reports.identity import Identity, fingerprint
from apps.reports.logo import save_logo, save_mark, save_signature
from apps.reports.models import Report
from tests.support.story import CONE

from .lab import CUTTER, proctor
from .reading_back import pages_of, text_of
from .test_register import png

BLUE, RED = (0, 0, 255), (255, 0, 0)
WATER, STANDARD_PROCTOR = "water_content:ASTM D2216", "proctor:ASTM D698"
WORDS = "Example Body, laboratory 0042"
SIGNS = {"title": "Principal Engineer", "licence": "PE 12345"}


def picture(colour, form="PNG"):
    Image.new("RGB", (90, 30), colour).save(file := BytesIO(), form)
    return file.getvalue()


def sent(content):
    return SimpleUploadedFile("picture.png", content)


def colours_in(pdf):
    images = (each.image.convert("RGB") for page in PdfReader(BytesIO(pdf)).pages for each in page.images)
    return {image.getpixel((image.width // 2, image.height // 2)) for image in images}


def signs_with(user):
    return User.objects.values_list("title", "licence", "signature").get(pk=user.pk)


@pytest.fixture
def signed(lab, client):
    """The engineer has a blue signature, and the laboratory a red mark for water contents."""
    client.force_login(lab.engineer)
    assert client.post("/account/signature/", SIGNS | {"signature_file": sent(picture(BLUE))}).status_code == 302
    client.force_login(lab.manager)
    details = {"name": "Soils", "paper": "a4", "accreditation": WORDS, "disclaimer": "No #liability *at all*."}
    assert client.post("/laboratory/", details | {"mark_file": sent(picture(RED))}).status_code == 302
    assert client.post("/laboratory/methods/", {f"{WATER}:scope": "on"}).status_code == 302
    return lab


def test_an_issued_report_carries_the_identity_and_keeps_it(signed):
    pdf = signed.pdf(report := signed.report(signed.approved()))
    for words in (*SIGNS.values(), WORDS, "No #liability *at all*.", "relate only to the items tested"):
        assert words in text_of(pdf)
    assert colours_in(pdf) == {BLUE, RED}
    save_signature(None, actor=signed.engineer)
    save_laboratory(actor=signed.manager, name="Rocks", scope=[], disclaimer="", number_pattern="X{n}")
    assert (signed.pdf(report), signed.read(report)["state"]) == (pdf, "issued")


def test_only_ones_own_issue_applies_ones_signature(signed):
    test = signed.approved()
    for unsigned in (signed.report(test, role="manager"), signed.report(signed.draft())):
        assert BLUE not in colours_in(pdf := signed.pdf(unsigned))
        assert "PE 12345" not in text_of(pdf)
    api = APIClient(HTTP_AUTHORIZATION=f"Bearer {create_token(user=signed.engineer, name='Script')[1]}")
    report = api.post("/api/v1/reports/", {"tests": [test.pk]}).data
    execute("reports.Report", report["id"])
    assert BLUE in colours_in(signed.pdf(report))


def test_a_preview_is_unsigned_and_its_issue_is_signed_by_whoever_issues_it(signed):
    def issue(preview, role):
        return signed.api(role).post(f"/api/v1/reports/{preview['id']}/issue/")

    outdated = signed.report(tests=[signed.approved().pk], draft=True)
    assert colours_in(signed.pdf(outdated)) == {RED}
    save_laboratory(actor=signed.manager, disclaimer="Another")
    assert issue(outdated, "engineer").status_code == 409
    for previewer, issuer, colours in (("engineer", "manager", {RED}), ("manager", "engineer", {RED, BLUE})):
        report = issue(signed.report(tests=[signed.approved().pk], draft=True, role=previewer), issuer).data
        execute("reports.Report", report["id"])
        assert colours_in(signed.pdf(report)) == colours


def test_nobody_else_sets_or_sees_a_signature(signed, client):
    engineer, manager, before = signed.engineer, signed.manager, signs_with(signed.engineer)
    for attempt in (
        lambda: save_signatory(engineer, actor=manager, title="Boss"),
        lambda: save_user(engineer, actor=manager, licence="PE 1"),
        lambda: save_user(manager, actor=manager, signature=before[2]),
        lambda: create_user(username="twin", role="engineer", password=None, actor=manager, signature=before[2]),
        lambda: save_signatory(signed.technician, actor=signed.technician, title="Boss"),
        lambda: save_signature(picture(RED), actor=signed.technician),
        lambda: save_mark(picture(RED), actor=engineer),
    ):
        with pytest.raises(ForbiddenError):
            attempt()
    engineer.password = "!"
    engineer.save(update_fields=["password"])
    entries = {"username": "engineer", "role": "engineer", "is_active": "on", "title": "Boss"}
    assert client.post(f"/users/{engineer.pk}/", entries).status_code == 302
    assert (signs_with(engineer), signs_with(manager)) == (before, ("", "", ""))
    for role, status in (("engineer", 200), ("manager", 404), ("technician", 403), ("client", 403)):
        client.force_login(getattr(signed, role))
        assert client.get("/account/signature.png").status_code == status


def test_a_password_set_by_someone_else_removes_the_signature(signed):
    save_signatory(signed.manager, actor=signed.manager, title="Director")
    for user in User.objects.filter(role__in=("engineer", "manager")):
        save_user(user, actor=signed.manager, new_password="another long one")
    assert (signs_with(signed.engineer), signs_with(signed.manager)) == (("", "", ""), ("Director", "", ""))


def test_a_signature_is_kept_until_it_is_replaced_or_removed(signed, client):
    client.force_login(signed.engineer)
    first = signs_with(signed.engineer)[2]
    client.post("/account/signature/", {"title": "Associate"})
    assert signs_with(signed.engineer) == ("Associate", "", first)
    client.post("/account/signature/", {"signature_file": sent(picture(RED, "JPEG"))})
    assert signs_with(signed.engineer)[2] not in ("", first)
    client.post("/account/signature/", {"remove_signature": "on"})
    assert signs_with(signed.engineer) == ("", "", "")
    change = Event.objects.filter(after__title="Associate").get()
    assert (change.before["title"], change.who_id) == ("Principal Engineer", signed.engineer.pk)
    assert {"signature", "mark"} <= FILE_COLUMNS


@pytest.mark.parametrize(("page", "field"), [("/account/signature/", "signature_file"), ("/laboratory/", "mark_file")])
def test_a_bad_picture_is_refused_beside_its_field_and_nothing_is_saved(lab, client, page, field):
    client.force_login(lab.manager)
    for content, words in (
        (picture(RED, "GIF"), "must be a PNG or JPEG"),
        (png(40, 40)[:45], "damaged"),
        (png(9000, 9000, rows=1), "25 megapixels"),
        (bytes(5 * 2**20 + 1), "at most 5 MB"),
    ):
        answer = client.post(page, {"name": "Rocks", "paper": "a4", "title": "Boss", field: sent(content)})
        assert words in answer.context["form"].errors[field][0]
    assert (signs_with(lab.manager), Laboratory.objects.exists()) == (("", "", ""), False)


def test_tests_outside_the_scope_are_marked_and_alone_get_no_mark(signed):
    inside, outside = signed.approved(), signed.approved("proctor", proctor(2.0))
    mixed = signed.pdf(signed.report(inside, outside))
    assert (RED in colours_in(mixed), WORDS in text_of(mixed)) == (True, True)
    assert ["Not accredited" in page for page in pages_of(mixed)] == [False, True]
    for template in ("summary", "full"):
        assert "Not accredited" in text_of(signed.pdf(signed.report(project=signed.project.pk, template=template)))
    alone = signed.pdf(signed.report(outside))
    assert (RED in colours_in(alone), "accredit" in text_of(alone).lower(), WORDS in text_of(alone)) == (False,) * 3


def test_a_field_density_report_marks_a_method_outside_the_scope(signed):
    save_laboratory(actor=signed.manager, scope=["sand_cone:ASTM D1556"])
    signed.approved("sand_cone", CONE)
    for marked in (False, True):
        text = text_of(signed.pdf(signed.report(project=signed.project.pk, template="field_density")))
        assert (WORDS in text, "Not accredited" in text) == (True, marked)
        signed.approved("core_cutter", CUTTER)


def test_another_laboratorys_result_is_outside_the_scope(signed):
    theirs = signed.draft()
    LabTest.objects.filter(pk=theirs.pk).update(outside_lab="Other Laboratory")
    report = Report.objects.get(pk=signed.report(signed.draft(), theirs)["id"])
    tests = Identity.of(signed.project, None).scoped(records_of(report))
    assert [test.outside_scope for test in tests] == [False, True]


@pytest.mark.parametrize(
    ("line", "scope", "own", "within"),
    [
        ("ASTM D698-12 Method A", ["ASTM D698"], "", True),
        ("ASTM D698 Method A", ["ASTM D698"], "", True),  # approved before editions were printed
        ("ASTM D1557-12 Method A", ["ASTM D698"], "", False),
        ("ASTM D698-12; oversize corrected by ASTM D4718-15", ["ASTM D698"], "", False),
        ("ASTM D698-12; oversize corrected by ASTM D4718-15", ["ASTM D698", "ASTM D4718"], "", True),
        ("TM 7 (a) Method A", ["ASTM D698"], "TM 7 (a)", True),
        ("ASTM D698-12 Method A", ["ASTM D698"], "TM 7", False),  # it cites what the scope no longer names
        ("TM 70 Method A", ["ASTM D698"], "TM 7", False),
        ("TM 6; oversize corrected by ASTM D4718-15", ["ASTM D698", "ASTM D4718"], "TM 7", False),
        ("ASTM D698-12; oversize as supplied", ["ASTM D698"], "", False),
        ("As supplied", ["ASTM D698"], "", False),
        ("ASTM D698-12", [], "", False),
    ],
)
def test_a_test_is_in_scope_when_all_that_it_cites_is(line, scope, own, within):
    accredited = {STANDARD_PROCTOR: {"designation": own, "edition": ""}}
    keys = [f"proctor:{each}" for each in scope]
    assert within_scope(line, "proctor", KINDS["proctor"].published, accredited, keys) is within


def test_a_project_chooses_its_paper_or_follows_the_laboratory(lab, client):
    def width():
        return round(PdfReader(BytesIO(lab.pdf(lab.report(test)))).pages[0].mediabox.width)

    test, address = lab.approved(), f"/api/v1/projects/{lab.project.pk}/"
    assert (lab.api().get(address).data["paper"], width()) == ("", 595)
    assert lab.api().patch(address, {"paper": "a3"}).status_code == 400
    assert (lab.api().patch(address, {"paper": "us-letter"}).status_code, width()) == (200, 612)
    save_laboratory(actor=lab.manager, paper="us-letter")
    client.force_login(lab.engineer)
    entries = {"code": "P1", "name": "Ring road", "standard": "astm", "units": "mg_m3"}
    for paper, points in (("a4", 595), ("", 612)):
        assert client.post(f"/projects/{lab.project.pk}/edit/", entries | {"paper": paper}).status_code == 302
        assert width() == points


def test_the_fingerprint_follows_all_that_prints_and_nothing_else(signed):
    engineer, manager, seen = signed.engineer, signed.manager, set()

    def is_new():
        count = len(seen)
        seen.add(fingerprint(signed.project, engineer))
        return len(seen) > count

    assert is_new()
    changes = dict.fromkeys(("name", "address", "contact", "accreditation", "disclaimer"), "Other")
    changes |= {"paper": "us-letter", "scope": [], "number_pattern": "X{n}", "time_zone": "Asia/Kolkata"}
    for name, value in changes.items():
        save_laboratory(actor=manager, **{name: value})
        assert is_new(), name
    for name in ("title", "licence", "last_name"):
        User.objects.filter(pk=engineer.pk).update(**{name: "Other"})
        assert is_new(), name
    for save, actor in ((save_logo, manager), (save_mark, manager), (save_signature, engineer)):
        save(picture((0, 255, 0)), actor=actor)
        assert is_new(), save
    Project.objects.update(paper="a4")
    assert is_new()
    save_laboratory(actor=manager, self_approval=True, paper="a4")
    save_signatory(manager, actor=manager, title="Director")
    assert not is_new()


def test_the_sample_certificate_shows_the_settings_and_stores_nothing(signed, client):
    def stored():
        return [model.objects.count() for model in (Report, Counter, Event, LabTest)], default_storage.listdir("")

    save_signature(picture(BLUE), actor=signed.manager)
    assert "outside your scope" in client.get("/laboratory/").text
    assert not colours_in(client.get("/laboratory/sample.pdf").getvalue())
    save_laboratory(actor=signed.manager, scope=["proctor:BS 1377-4"], number_pattern="GL/{nnn}", paper="us-letter")
    before = stored()
    assert "outside your scope" not in client.get("/laboratory/").text
    pdf = client.get("/laboratory/sample.pdf").getvalue()
    for words in ("SAMPLE", "Soils", "GL/000", "BS 1377-4", WORDS, "No #liability", "Page 1 of 1"):
        assert words in text_of(pdf)
    assert colours_in(pdf) == {RED}
    page = Image.open(BytesIO(client.get("/laboratory/sample.png").getvalue()))
    assert page.width / page.height == pytest.approx(8.5 / 11, abs=0.002)
    assert stored() == before
