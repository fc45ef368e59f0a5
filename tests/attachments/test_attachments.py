"""Photos and files, by REST and on the pages."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from PIL import Image

from apps.attachments import services
from apps.attachments.models import MOST_MB, Attachment


def photo():
    """A wide picture which, as a phone does, says that it should be turned upright."""
    kept, exif = BytesIO(), Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (1200, 600), "brown").save(kept, "JPEG", exif=exif)
    return kept.getvalue()


def send(caller, content=b"notes", name="notes.txt", status=201, **fields):
    return caller.upload(status, "attachments/", SimpleUploadedFile(name, content, "image/png"), **fields)


def fetch(caller, attachment):
    return caller.reply("get", f"attachments/{attachment['id']}/file/")


def test_a_photo_comes_back_whole_and_has_an_upright_thumbnail(day, client):
    sent = send(day.technician, photo(), "pit.jpg", sample=day.sample["id"], caption="North face")
    assert send(day.technician, photo(), "pit.jpg", sample=day.sample["id"])["id"] == sent["id"]
    reply = fetch(day.engineer, sent)
    assert (reply.getvalue(), reply["Content-Type"]) == (photo(), "image/jpeg")
    assert reply["Content-Disposition"].startswith("inline")
    client.force_login(day.technician.user)
    assert Image.open(BytesIO(client.get(f"/attachments/{sent['id']}/small/").getvalue())).size == (240, 480)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.png", b"<script>alert(1)</script>"), ("a.svg", b"<svg onload='x()'/>"), ("cut.jpg", photo()[:300])],
    ids=["page", "drawing", "damaged"],
)
def test_anything_else_is_only_a_download(day, name, content):
    reply = fetch(day.technician, send(day.technician, content, name, sample=day.sample["id"]))
    assert (reply.getvalue(), reply["Content-Type"]) == (content, "application/octet-stream")
    assert (reply["Content-Disposition"][:10], reply["X-Content-Type-Options"]) == ("attachment", "nosniff")


def test_refusals_keep_nothing(day, monkeypatch):
    on_sample, void = {"sample": day.sample["id"]}, day.technician.step(day.draft(), "void", reason="Spilt")
    send(day.technician, b"x" * (MOST_MB * 2**20 + 1), status=413, **on_sample)
    send(day.technician, b"", status=400, **on_sample)
    send(day.technician, status=400)
    send(day.technician, status=409, test=void["id"])
    send(day.client, status=403, **on_sample)
    monkeypatch.setattr(services, "MOST_ON_A_SAMPLE", 0)
    send(day.technician, status=400, **on_sample)
    assert not Attachment.objects.exists()


def test_a_client_sees_what_an_engineer_shared_once_the_test_is_approved(day, client):
    test = day.draft()
    sent = send(day.technician, test=test["id"])
    path = f"attachments/{sent['id']}/"
    client.force_login(day.client.user)

    def seen():
        ways = {
            bool(day.client.every("attachments/")),
            fetch(day.client, sent).status_code == 200,
            client.get(f"/{path}").status_code == 200,
            "notes.txt" in client.get(f"/projects/{day.project['id']}/files/").text,
            "notes.txt" in client.get(f"/samples/{day.sample['id']}/").text,
        }
        (agreed,) = ways
        return agreed

    day.technician(403, "patch", path, shared=True)
    day.engineer(200, "patch", path, shared=True)
    day.share_with_client()
    assert not seen()
    day.approve(test)
    assert seen()
    day.engineer(200, "patch", path, shared=False)
    assert not seen()
    day.engineer(200, "patch", path, shared=True)
    day.engineer(200, "post", f"{path}remove/", reason="Another site's")
    assert not seen()


def test_a_removal_needs_a_reason_and_stays_on_record(day):
    test = day.draft()
    own, other, reviewed = (
        f"attachments/{send(who, name=name, test=test['id'])['id']}/remove/"
        for who, name in ((day.technician, "a"), (day.engineer, "b"), (day.technician, "c"))
    )
    day.technician(400, "post", own, reason=" ")
    removed = day.technician(200, "post", own, reason="Blurred")
    day.technician(409, "post", own, reason="Again")
    day.technician(403, "post", other, reason="Not mine")
    day.technician.step(test, "submit")
    day.technician(403, "post", reviewed, reason="Too late")
    assert (removed["removed_by"], removed["removal_reason"]) == ("technician", "Blurred")
    assert fetch(day.engineer, removed).getvalue() == b"notes"
    with pytest.raises(DatabaseError), transaction.atomic():
        Attachment.objects.all().delete()


def test_the_pages_attach_all_or_none_then_share_and_remove(day, client):
    client.force_login(day.engineer.user)
    sheet = f"/tests/{day.draft()['id']}/"

    def attach(*contents):
        files = [SimpleUploadedFile(f"<b>{number}.txt", content) for number, content in enumerate(contents)]
        return client.post(f"{sheet}attach/", {"file": files}, follow=True).text

    assert "Choose a file" in attach()
    assert "1.txt is empty" in attach(b"one", b"")
    assert not Attachment.objects.exists()
    assert "&lt;b&gt;1.txt" in attach(b"one", b"two")
    first, second = Attachment.objects.order_by("name")
    client.post(f"/attachments/{first.pk}/edit/", {"caption": "Chain of custody", "shared": "on"})
    client.post(f"/attachments/{second.pk}/remove/", {"reason": "Sent twice"})
    page = client.get(f"/samples/{day.sample['id']}/").text
    assert all(words in page for words in ("Chain of custody", "Shared", "1 removed", "Sent twice"))
