"""A repeated POST is harmless."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError
from django.test.client import encode_multipart
from django.utils import timezone
from rest_framework.test import APIClient

from apps.accounts.models import KeptAnswer
from apps.exchange.models import Import
from apps.samples.models import Sample
from tests.support.api import race, statuses


def post(caller, path, body, key="k1", **how):
    return APIClient().post(f"/api/v1/{path}", body, headers=caller.headers | {"Idempotency-Key": key}, **how)


@pytest.fixture
def bag(day):
    return {"project": day.project["id"], "reference": "bag"}


def bags():
    return Sample.objects.filter(reference="bag").count()


def test_a_repeat_gets_the_first_answer_whatever_the_order_of_its_keys(day, bag):
    first, again = post(day.technician, "samples/", bag), post(day.technician, "samples/", dict(reversed(bag.items())))
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert bags() == 1


def test_a_repeated_step_is_not_a_stale_version(day):
    path = f"tests/{day.draft()['id']}/submit/"
    assert statuses(post(day.technician, path, {"version": 1}) for _ in range(2)) == [200, 200]


def test_a_key_serves_one_request_of_one_user(day, bag):
    post(day.technician, "samples/", bag)
    for path, body in (("samples/", bag | {"type": "B"}), ("locations/", bag)):
        reply = post(day.technician, path, body)
        assert (reply.status_code, reply.json()["errors"][0]["code"]) == (409, "key_reused")
    assert bags() == 1
    assert post(day.engineer, "samples/", bag).status_code == 201
    assert bags() == 2


def test_a_refusal_leaves_the_key_free(day, bag):
    assert post(day.technician, "samples/", bag | {"depth_top_m": -1}).status_code == 400
    assert post(day.technician, "samples/", bag | {"remarks": "x" * 3_000_000}).status_code == 413
    assert post(day.technician, "samples/", bag, format="multipart").status_code == 415
    assert post(day.technician, "samples/", bag, key="k" * 256).status_code == 400
    assert post(day.technician, "samples/", bag).status_code == 201
    assert bags() == 1


def test_a_revoked_token_is_not_given_the_answer(day, bag):
    post(day.technician, "samples/", bag)
    day.technician.user.tokens.all().delete()
    assert post(day.technician, "samples/", bag).status_code == 401


def test_a_signed_in_browser_may_use_keys(day, bag, client):
    client.force_login(day.technician.user)
    for _ in range(2):
        assert client.post("/api/v1/samples/", bag, "application/json", headers={"Idempotency-Key": "k"}).json()["id"]
    assert bags() == 1


def test_an_upload_is_known_by_its_content_not_its_boundary(day):
    def upload(content, boundary):
        body = encode_multipart(boundary, {"dry_run": "true", "file": SimpleUploadedFile("site.ags", content)})
        return post(day.engineer, "imports/", body, content_type=f"multipart/form-data; boundary={boundary}")

    first = upload(b'"GROUP","PROJ"', "one")
    assert (first.status_code, first.json()) == (202, upload(b'"GROUP","PROJ"', "two").json())
    assert upload(b'"GROUP","LOCA"', "one").status_code == 409
    assert Import.objects.count() == 1


def test_a_key_is_forgotten_after_thirty_days(day, bag):
    post(day.technician, "samples/", bag)
    for days, made in ((29, 1), (31, 2)):
        KeptAnswer.objects.update(created_at=timezone.now() - timedelta(days=days))
        post(day.technician, "samples/", bag)
        assert bags() == made


def test_a_write_whose_answer_cannot_be_kept_is_undone(day, bag, monkeypatch):
    def fail(*_):
        raise DatabaseError

    monkeypatch.setattr(KeptAnswer, "_do_update", fail)
    with pytest.raises(DatabaseError):
        post(day.technician, "samples/", bag)
    assert (bags(), KeptAnswer.objects.count()) == (0, 0)


@pytest.mark.django_db(transaction=True)
def test_repeats_at_the_same_moment_make_one_record(day, bag):
    replies = race(*[lambda: post(day.technician, "samples/", bag)] * 5)
    assert statuses(replies) == [201] * 5
    assert len({reply.content for reply in replies}) == bags() == 1
