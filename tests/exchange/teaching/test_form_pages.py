"""The pages of taught forms: who may use them, what they refuse, and where they lead."""

import io
import zipfile
from urllib.parse import urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core.jobs.runner import execute, unfinished_jobs
from apps.domain.registry import KINDS
from apps.exchange.forms.models import FormImport, TaughtForm
from apps.exchange.forms.services import create_form
from apps.exchange.forms.targets import target_named
from apps.exchange.teaching.examples import keep_example
from apps.exchange.teaching.prompts import catalogue_of
from apps.labtests.models import LabTest
from tests.support.own_forms import CELLS, sieve_form

pytestmark = pytest.mark.django_db
CHANGED = {"heading": "Läpäisi (g)", "down": 2}


@pytest.fixture
def staff(client, bench):
    client.force_login(bench.technician)
    return client


@pytest.fixture
def form(bench):
    content = sieve_form()
    return create_form(actor=bench.technician, kind="sieve", name="Seulonta", cells=CELLS, content=content)


def file(content, name="form.xlsx"):
    return SimpleUploadedFile(name, content)


def ask(client, lesson, step, **body):
    return client.post(f"/forms/teach/{step}/?{urlsplit(lesson).query}", body, "application/json")


def finished(client, address):
    for job in unfinished_jobs():
        execute(job._meta.label, str(job.pk))
    return client.get(address)


def test_a_client_gets_none_of_the_pages(client, bench, form):
    client.force_login(bench.client)
    example = keep_example(sieve_form(), "form.xlsx", "sieve")
    for address in (
        "/forms/",
        f"/forms/{form.pk}/",
        "/forms/imports/",
        example.address(),
        example.address("teach-file"),
    ):
        assert client.get(address).status_code == 403
    assert ask(client, example.address(), "save", kind="sieve", name="Mine", cells=CELLS).status_code == 403
    assert client.post(f"/forms/{form.pk}/retire/").status_code == 403
    assert list(TaughtForm.objects.values_list("name", "retired")) == [("Seulonta", False)]


def test_a_file_that_is_no_spreadsheet_and_an_altered_address_are_refused(staff):
    assert "damaged" in staff.post("/forms/", {"kind": "sieve", "file": file(b"PK\x03\x04 cut short")}).text
    lesson = staff.post("/forms/", {"kind": "sieve", "file": file(sieve_form())}).url
    assert staff.get(lesson).status_code == 200
    assert staff.get(lesson + "x").status_code == 404
    assert staff.get(f"/forms/teach/sheet/?{urlsplit(lesson).query}&sheet=1").json()["name"] == "Ohjeet"
    assert staff.get(f"/forms/teach/sheet/?{urlsplit(lesson).query}&sheet=2").status_code == 404


def test_a_trial_puts_each_problem_at_its_reading_and_such_a_form_is_not_saved(staff):
    lesson = keep_example(sieve_form(), "form.xlsx", "sieve").address()
    cells = CELLS | {"dry_mass_g": "B3", "pan_g": {"at": "B14", "unit": "kg"}}
    trial = ask(staff, lesson, "trial", kind="sieve", cells=cells).json()
    assert "dry_mass_g" in {each["key"] for each in trial["problems"] if each["level"] == "error"}
    assert trial["read"]["sieves.retained_g"]["values"] == ["0", "100", "150", "250", "200", "180"]
    assert [trial["read"][name]["unit"] for name in ("sieves.retained_g", "pan_g")] == ["g", "kg"]
    for fault in ({"cells": cells}, {"name": " "}, {"kind": "tea"}, {"cells": []}, {"name": "a\0"}):
        reply = ask(staff, lesson, "save", **{"kind": "sieve", "name": "Seulonta", "cells": CELLS} | fault)
        assert (reply.status_code, bool(reply.json()["errors"][0]["detail"])) == (400, True)
    assert not TaughtForm.objects.exists()


def test_every_prompt_of_every_kind_can_be_taught_and_the_guessers_cells_are_the_start():
    example = keep_example(b"Dry mass (kg),0.5\n\nSieve (mm),Retained (g)\n4.75,100\n2,200", "plain.csv", "sieve")
    for kind in KINDS.values():
        names = [each["name"] for each in catalogue_of(kind, example)["prompts"]]
        assert [target_named(kind.name, name).name for name in dict.fromkeys(names)] == names
    assert catalogue_of(KINDS["sieve"], example)["sure"] == {
        "dry_mass_g": {"at": "B1", "unit": "kg"},
        "sieves.size_mm": {"at": "A4:A5"},
        "sieves.retained_g": {"at": "B4:B5"},
    }


def test_a_form_is_renamed_retired_and_brought_back_and_a_stale_correction_is_refused(staff, form):
    page = f"/forms/{form.pk}/"
    lesson = staff.get(page).context["correct"].address()
    assert "required" in staff.post(page, {"name": ""}).text
    staff.post(page, {"name": "<i>Kuiva</i>"})
    staff.post(f"{page}retire/")
    listed = staff.get("/forms/").text
    assert "&lt;i&gt;Kuiva" in listed and "Retired" in listed
    staff.post(f"{page}retire/", {"restore": ""})
    assert ask(staff, lesson, "save", kind="sieve", name="Old", cells=CELLS, version=form.version).status_code == 409
    assert list(TaughtForm.objects.values_list("name", "retired")) == [("<i>Kuiva</i>", False)]
    assert staff.get(f"/history/taughtform/{form.pk}/").status_code == 200


def test_a_refused_file_of_a_zip_corrects_its_form_and_the_preview_is_read_again(staff, bench, form):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("2019/a.xlsx", sieve_form("N-2", fines=15))
        archive.writestr("2019/b.xlsx", sieve_form("N-3", **CHANGED))
        archive.writestr("2019/c.csv", "Tea,Milk\n1,2")
    given = {"project": bench.project.pk, "add_samples": "on", "file": file(packed.getvalue(), "old.zip")}
    preview = staff.post("/forms/imports/", given).url
    page = finished(staff, f"{preview}?show=refused").text
    assert "Correct its form" in page and "Teach GeoLab this form" in page and "a.xlsx" not in page
    assert b"2019/a.xlsx,Seulonta,N-2" in staff.get(f"{preview}differences.csv").getvalue()
    assert staff.post(f"{preview}teach/3/").status_code == 404

    lesson = staff.post(f"{preview}teach/1/").url
    shown = staff.get(lesson).context
    cells = shown["config"]["entries"][0]["cells"]
    assert "no longer fits" in shown["misfit"]
    assert (cells["sieves.retained_g"]["at"], cells["pan_g"]["at"]) == ("'Seulonta'!B10:B15", "'Seulonta'!B16")
    again = ask(staff, lesson, "save", kind="sieve", name="Seulonta", cells=cells).json()["next"]
    lines = finished(staff, again).context["job"].lines
    assert [each["form_name"] for each in lines] == ["Seulonta", "Seulonta (b)", ""]
    assert not LabTest.objects.exists()


def test_a_correction_replaces_the_forms_cells(staff, form):
    lesson = staff.post(f"/forms/{form.pk}/", {"file": file(sieve_form(**CHANGED), "new.xlsx")}).url
    cells = staff.get(lesson).context["config"]["entries"][0]["cells"]
    assert ask(staff, lesson, "save", kind="sieve", name="Uusi", cells=cells, version=form.version).status_code == 200
    assert list(TaughtForm.objects.values_list("name", "file_name", "cells")) == [("Uusi", "new.xlsx", cells)]


def test_missing_samples_get_a_new_preview_and_an_imported_test_names_its_file(staff, bench, form):
    content = sieve_form("N-2", fines=15)
    first = staff.post("/forms/imports/", {"project": bench.project.pk, "file": file(content, "n2.xlsx")}).url
    assert "Preview with those samples added" in finished(staff, first).text
    second = staff.post(first, {"add_samples": ""}).url
    assert "Import 1 test as a draft" in finished(staff, second).text
    assert not LabTest.objects.exists()
    finished(staff, staff.post(second, {"import": ""}).url)
    test = LabTest.objects.get()
    page = staff.get(f"/tests/{test.pk}/").text
    assert "n2.xlsx" in page and "the sheet has 15 %" in page
    assert staff.get(f"/tests/{test.pk}/source/").getvalue() == content
    assert "n2.xlsx" in staff.get(f"/forms/{form.pk}/").text


def test_an_import_without_files_is_refused(staff, bench):
    assert "required" in staff.post("/forms/imports/", {"project": bench.project.pk}).text
    assert not FormImport.objects.exists()


def test_a_worksheet_lists_differences_and_loads_nothing_from_a_file_that_no_longer_fits(staff, bench, form):
    test = bench.new("sieve")
    answer = staff.post(f"/tests/{test.pk}/table/", {"file": file(sieve_form(fines=15))}).json()
    assert (answer["form"], answer["cells"]["readings.pan_g"]) == ("Seulonta", "120")
    assert "F9" in answer["html"]
    answer = staff.post(f"/tests/{test.pk}/table/", {"file": file(sieve_form(**CHANGED)), "load": "1"}).json()
    assert (answer["cells"], answer["offer"]) == (None, "correct")
    assert LabTest.objects.get().loaded_from is None
    assert staff.post(f"/tests/{test.pk}/table/", {"file": file(b"PK\x03\x04 cut short")}).json()["offer"] == ""


def test_a_list_import_offers_teaching_and_is_then_read_by_the_form(staff, bench):
    content = sieve_form("TP1/2", fines=15)
    preview = staff.post("/lists/", {"subject": "sieve", "project": bench.project.pk, "file": file(content)}).url
    assert "Teach GeoLab this form" in finished(staff, preview).text
    lesson = staff.post(preview, {"teach": ""}).url
    again = ask(staff, lesson, "save", kind="sieve", name="Seulonta", cells=CELLS).json()["next"]
    page = finished(staff, again).text
    assert "read by the form &quot;Seulonta&quot;" in page and "F9" in page and "Teach GeoLab" not in page
