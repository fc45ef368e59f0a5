"""Voiding a sample that was made in error."""

import pytest
from django.urls import reverse

from apps.core.models import Event
from apps.exchange.selectors import samples_in_order
from apps.labtests.models import LabTest
from apps.projects.models import Project
from apps.samples.models import Sample

LONG_AGO = "2020-01-01T00:00:00Z"


def step(caller, sample, name, status=200, reason="Typed twice", **body):
    return caller(status, "post", f"samples/{sample['id']}/{name}/", reason=reason, **body)


def test_a_void_sample_leaves_the_lists_with_its_scheduled_tests_and_can_come_back(day):
    scheduled = day.draft(readings={})
    void = step(day.technician, day.sample, "void", version=day.sample["version"])
    assert void["voided_at"]
    assert day.technician.read(scheduled)["status"] == "void"
    assert day.technician.every("samples/") == list(samples_in_order(Project.objects.get())) == []
    assert day.technician.every("samples/", void="true") == [day.technician(200, "get", f"samples/{void['id']}/")]

    day.draft(status=409)
    day.technician(409, "patch", f"samples/{void['id']}/", remarks="x")
    step(day.technician, void, "void", 409)
    again = day.technician(201, "post", "samples/", project=day.project["id"], reference=void["reference"])
    assert again["lab_number"] != void["lab_number"]

    restored = step(day.engineer, void, "restore", reason="It was the other one")
    assert (restored["voided_at"], restored["void_reason"], restored["lab_number"]) == (None, "", void["lab_number"])
    day.draft()
    history = Event.objects.filter(record=void["id"], after__has_key="void_reason").exclude(why="").order_by("pk")
    assert [(each.who.username, each.why) for each in history] == [
        ("technician", "Typed twice"),
        ("engineer", "It was the other one"),
    ]


def test_each_refusal_writes_nothing(day):
    day.share_with_client()
    day.draft(readings={})
    step(day.client, day.sample, "void", 403)
    step(day.technician, day.sample, "void", 400, reason=" ")
    step(day.technician, day.sample, "void", 409, version=9)
    step(day.technician, day.sample, "restore", 409)
    day.draft()
    refused = step(day.engineer, day.sample, "void", 409)
    assert "Moisture content (draft)" in refused["errors"][0]["detail"]
    assert Sample.live.count() == 1
    assert not LabTest.objects.filter(status="void").exists()


@pytest.mark.django_db(transaction=True)
def test_a_client_hears_of_it_only_in_the_feed_and_without_the_reason(day):
    day.share_with_client()
    step(day.technician, day.sample, "void")
    day.client(404, "get", f"samples/{day.sample['id']}/")
    assert day.client.every("samples/") == day.client.every("samples/", void="true") == []
    [told] = day.client.every("samples/", updated_since=LONG_AGO)
    assert told["voided_at"]
    assert told["void_reason"] == ""


def test_on_the_pages(bench, client):
    sample = Sample.objects.get()
    client.force_login(bench.technician)
    assert reverse("sample-void", args=[sample.pk]) in client.get(reverse("sample", args=[sample.pk])).text
    assert (
        "Typed twice"
        in client.post(reverse("sample-void", args=[sample.pk]), {"reason": "Typed twice"}, follow=True).text
    )
    of_project = (
        reverse(name, args=[bench.project.pk]) for name in ("project-samples", "schedule", "labels", "project-summary")
    )
    for address in (reverse("samples"), reverse("search") + "?q=tp1", *of_project):
        assert sample.reference not in client.get(address).text, address
    assert sample.lab_number in client.get(reverse("void-samples")).text
    assert f"{sample.lab_number}" in client.get(reverse("record-history", args=["sample", sample.pk])).text
    assert "Restore" in client.get(reverse("search"), {"q": sample.lab_number}, follow=True).text
    client.post(reverse("sample-restore", args=[sample.pk]), {"reason": "Wrong bag"})
    assert sample.reference in client.get(reverse("samples")).text
