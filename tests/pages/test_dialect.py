"""The pages and the API in a project's dialect."""

import re
from datetime import date

import pytest
from django.urls import reverse

from apps.labtests.models import LabTest
from apps.labtests.worksheet.header import read_header, show_header
from apps.projects.models import Project, Specification
from apps.samples.models import Sample
from tests.support.story import TIN, step


def page(client, user, address):
    client.force_login(user)
    return client.get(address).content.decode()


@pytest.mark.parametrize(
    ("standard", "said", "unsaid"),
    [("astm", "Moisture content", "Water content|Wet \\+ tin"), ("bs", "Water content", "Moisture content|\\+ tare")],
)
def test_each_page_about_a_test_speaks_its_projects_dialect(bench, client, standard, said, unsaid):
    bench.project.standard = standard
    bench.project.save()
    drying = bench.new("water_content", readings={"trials": [{"tare_g": 10, "wet_g": 70}]})
    test = step("submit", bench.new("water_content", readings=TIN, remarks="Grey mould on the tin"), bench.technician)
    for address in (
        reverse("test", args=[test.pk]),
        reverse("bench-sheet", args=[drying.pk]),
        reverse("sample", args=[test.sample_id]),
        reverse("schedule", args=[bench.project.pk]),
        reverse("test-history", args=[test.pk]),
        reverse("oven"),
    ):
        html = page(client, bench.engineer, address)
        assert said in html, address
        assert not re.findall(f".{{30}}(?:{unsaid})", html), address
    assert "Grey mould on the tin" in page(client, bench.engineer, reverse("test", args=[test.pk]))
    assert "Moisture content" not in str(LabTest.objects.get(pk=test.pk).calculated)


@pytest.mark.parametrize(("standard", "meant"), [("astm", "2025-12-10"), ("bs", "2025-10-12")])
def test_the_api_reads_dates_and_lengths_as_the_project_writes_them(day, standard, meant):
    Project.objects.update(standard=standard)
    typed = {"sampled_on": "12/10/2025", "received_on": "Dec 11, 2025", "depth_top_m": "8'6\""}
    new = day.technician(201, "post", "samples/", project=day.project["id"], reference="B", **typed)
    changed = day.technician(200, "patch", f"samples/{day.sample['id']}/", **typed)
    for sample in (new, changed):
        assert [sample[name] for name in typed] == [meant, "2025-12-11", 2.5908]
    test = day.draft(tested_on="12/10/2025")
    assert test["tested_on"] == day.technician.edit(test, due_on="12/10/2025")["due_on"] == meant
    refused = day.technician(400, "post", "samples/", project="none", reference="B", sampled_on="12/10/2025")
    assert {each["attr"] for each in refused["errors"]} == {"project", "sampled_on"}


def test_the_header_shows_a_date_back_with_its_month_named(bench):
    test = bench.new("sand_cone")
    typed = {"tested_on": "12/10/2025", "elevation_m": "8'6\"", "due_on": "13/13/2025"}
    fields, rejected = read_header(test, typed)
    assert fields == {"tested_on": date(2025, 12, 10), "elevation_m": 2.5908}
    assert "is not a date" in rejected["due_on"]
    test.tested_on = fields["tested_on"]
    assert show_header(test, with_sources=True)["tested_on"] == "10 Dec 2025"


def test_the_sample_form_takes_them_too(bench, client):
    client.force_login(bench.technician)
    typed = {"reference": "B", "sampled_on": "12/10/2025", "depth_top_m": "8 ft 6 in"}
    shown = client.post(reverse("sample-new", args=[bench.project.pk]), typed, follow=True)
    assert "10 Dec 2025" in shown.content.decode()
    assert Sample.objects.get(reference="B").depth_top_m == 2.5908


def test_a_pass_by_rounding_says_so_and_stores_nothing_new(bench, client):
    rules = {"limits": [{"result": "water_content_pct", "most": "20"}]}
    Specification.objects.create(project=bench.project, material="Fill", default=True, rules=rules)
    test = bench.new("water_content", readings={"trials": [{"tare_g": 10, "wet_g": 130.3, "dry_g": 110}]})
    assert [check["value"] for check in test.judgement["checks"]] == ["20 %"]
    assert "20.3 %, rounds to 20" in page(client, bench.engineer, reverse("test", args=[test.pk]))
    assert "Moisture content 20.3 % rounds to 20" in page(client, bench.engineer, reverse("tests"))
