"""Teaching, correcting and retiring a form, and reading and importing files by it."""

import csv
import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from apps.core.jobs.runner import execute
from apps.domain.registry import KINDS
from apps.exchange.forms import bundle
from apps.exchange.forms.models import FormImport, SourceFile, TaughtForm
from apps.exchange.forms.selectors import read_one_by_form
from apps.exchange.forms.storing import note_loaded
from apps.labtests.models import LabTest
from apps.samples.models import Sample
from tests.support.forms import SIEVE_CELLS, as_csv, sieve_rows
from tests.support.tables import send
from tests.support.workbooks import xlsx, zipped

OTHER = {"dry_kg": 0.8, "masses": (25, 140, 310, 260)}


def teach(day, status=201, rows=None, cells=SIEVE_CELLS, kind="sieve", name="Elek"):
    return send(day.technician, status, "forms/", as_csv(rows or sieve_rows()), kind=kind, name=name, cells=cells)


def finished(day, job):
    execute("taught_forms.FormImport", job["id"])
    return day.technician(200, "get", f"form-imports/{job['id']}/")


def post_files(day, files, status=202, **fields):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return day.technician.upload(status, "form-imports/", uploads, project=day.project["id"], **fields)


def imported(day, files, **fields):
    return finished(day, post_files(day, files, **fields))


def test_a_taught_form_reads_the_next_file_until_it_is_retired(day):
    form, file = teach(day), as_csv(sieve_rows(**OTHER))
    answer = send(day.technician, 200, "read/sieve/", file)
    assert (answer["form"], answer["findings"]) == (form["id"], [])
    assert (answer["readings"]["dry_mass_g"], answer["readings"]["pan_g"]) == (800, 65)
    assert [row["retained_g"] for row in answer["readings"]["sieves"]] == [25, 140, 310, 260]
    assert send(day.technician, 200, "read/sieve/", "Sieve (mm),Retained (g)\n2,10\n1,20")["form"] is None
    send(day.client, 400, "read/sieve/", file)

    assert day.engineer(200, "post", f"forms/{form['id']}/retire/", reason="Replaced")["retired"]
    send(day.technician, 400, "read/sieve/", file)
    assert day.technician.every("forms/", retired="false") == []
    history = day.technician.every("history/", type="taughtform", record=form["id"])
    assert sorted(each["why"] for each in history) == ["", "Replaced"]


def test_a_form_is_renamed_and_corrected_on_its_stored_example(day):
    form = teach(day)
    route = f"forms/{form['id']}/"
    assert day.technician(200, "patch", route, name="Elek 2019", version=1)["version"] == 2
    day.technician(409, "patch", route, name="Late", version=1)
    day.technician(400, "patch", route, cells={"dry_mass_g": "B3"})
    corrected = day.technician(200, "patch", route, cells=SIEVE_CELLS | {"cumulative": {"value": False}})
    assert (corrected["name"], corrected["version"]) == ("Elek 2019", 3)
    assert send(day.technician, 200, "read/sieve/", as_csv(sieve_rows(**OTHER)))["readings"]["cumulative"] is False
    assert b"".join(day.technician.reply("get", f"{route}file/").streaming_content) == as_csv(sieve_rows())
    for method, path in (("get", "forms/"), ("patch", route), ("get", f"{route}file/"), ("get", "form-imports/")):
        day.client(403, method, path)


@pytest.mark.parametrize(
    ("cells", "attr", "cause"),
    [
        ({"dry_mass": "B4"}, "cells.dry_mass", "has no reading"),
        ({"dry_mass_g": "four"}, "cells.dry_mass_g", "no cell or range"),
        ({"dry_mass_g": "B999999"}, "cells.dry_mass_g", "lies outside"),
        ({"dry_mass_g": {"at": "B4", "unit": "mm"}}, "cells.dry_mass_g", "does not fit"),
        ({"dry_mass_g": {"at": "B4", "value": 5}}, "cells.dry_mass_g", "either"),
        ({"dry_mass_g": "B3"}, "cells.dry_mass_g", '"AY" is not a number'),
        ({"sieves.size_mm": "A7:B10"}, "cells.sieves.size_mm", "block of cells"),
        ({"sieves.size_mm": "H7:H10"}, "cells.sieves.size_mm", "holds no figures"),
        ({"results.fines_pct": {"value": 3}}, "cells.results.fines_pct", "must be a cell"),
        ({"more": [{"kind": "sieves", "cells": {}}]}, "cells.more.0", "known kind"),
        ({"more": [{"kind": "other", "cells": {}}]}, "cells", "defined test"),
        ({}, "cells", "Point at the readings"),
        ("[]", "cells", "JSON object"),
    ],
)
def test_cells_that_make_no_form_are_refused(day, cells, attr, cause):
    error = teach(day, 400, cells=cells)["errors"][0]
    assert error["attr"] == attr
    assert cause in error["detail"]
    assert not TaughtForm.objects.exists()


def test_a_file_that_nearly_fits_is_not_guessed_at(day):
    def rows(heading):
        return [["Our sieve sheet"], ["Dry mass", 0.5], ["Sieve (mm)", heading], [2, 100], [0.075, 300]]

    cells = {"dry_mass_g": {"at": "B2", "unit": "kg"}, "sieves.size_mm": "A4:A5", "sieves.retained_g": "B4:B5"}
    teach(day, rows=rows("Retained"), cells=cells)
    [error] = send(day.technician, 400, "read/sieve/", as_csv(rows("Mass retained")))["errors"]
    assert (error["code"], 'The label "Retained" is missing' in error["detail"]) == ("misfit", True)
    assert (
        send(day.technician, 200, "read/sieve/", as_csv(rows("Mass retained")), answers={"form": "none"})["form"]
        is None
    )


def test_many_files_are_previewed_then_imported_once(day):
    form = teach(day)
    reworded = sieve_rows("BH1-4")
    reworded[5][1] = "Kalan (kg)"
    archive = zipped(
        {
            "2019/": b"",
            "2019/b.xlsx": xlsx({"Elek": sieve_rows("BH1-2", **OTHER, fines=9.0)}),
            "2019/~$b.xlsx": b"lock",
            "__MACOSX/2019/._b.xlsx": b"fork",
            "2019/c.csv": as_csv(reworded),
            "2019/d.pdf": b"%PDF-1.4",
            "2019/e.csv": b"a,b\n1,2",
            "2019/f.csv": as_csv(sieve_rows("BH1-5", masses=(10, -80, 200, 150))),
            "2019/g.csv": as_csv(sieve_rows("007")),
            "2019/h.zip": zipped({"i.csv": b""}),
        }
    )
    files = {"a.csv": as_csv(sieve_rows("007")), "old.zip": archive}
    preview = imported(day, files, dry_run=True, add_samples=True)
    assert [(each["file"], each["outcome"], each["code"]) for each in preview["lines"]] == [
        ("a.csv", "added", ""),
        ("2019/b.xlsx", "added", ""),
        ("2019/c.csv", "refused", "misfit"),
        ("2019/d.pdf", "refused", "invalid"),
        ("2019/e.csv", "refused", "no_form"),
        ("2019/f.csv", "refused", "impossible"),
        ("2019/g.csv", "unchanged", ""),
        ("2019/h.zip", "refused", "invalid"),
    ]
    assert preview["lines"][5]["reason"].startswith("B8: ")
    counts = {"files": 8, "added": 2, "unchanged": 1, "refused": 5, "tests": 2, "samples": 1, "differences": 1}
    assert preview["counts"] == counts
    assert (LabTest.objects.count(), Sample.objects.count()) == (0, 1)

    job = day.technician(202, "post", f"form-imports/{preview['id']}/confirm/")
    assert day.technician(202, "post", f"form-imports/{preview['id']}/confirm/")["id"] == job["id"]
    job = finished(day, job)
    assert (job["counts"], LabTest.objects.count(), Sample.objects.count()) == (counts, 2, 2)
    [line] = job["lines"][1]["tests"]
    assert (line["sample"], line["new_sample"], line["tested_on"]) == ("BH1-2", True, "2025-03-24")
    table = b"".join(day.technician.reply("get", f"form-imports/{job['id']}/differences/").streaming_content)
    assert list(csv.reader(io.StringIO(table.decode("utf-8-sig"))))[1][-4:] == ["B13", "9", "8", "%"]  # 65 of 800 g

    day.technician(200, "patch", f"forms/{form['id']}/", name="Renamed", cells=SIEVE_CELLS | {"cumulative": False})
    again = imported(
        day, {"copy of a.csv": files["a.csv"], "b.xlsx": zipfile.ZipFile(io.BytesIO(archive)).read("2019/b.xlsx")}
    )
    assert ([each["outcome"] for each in again["lines"]], LabTest.objects.count()) == (["unchanged"] * 2, 2)
    assert "Void the test" in again["lines"][0]["tests"][0]["warnings"][0]
    assert again["counts"]["differences"] == 1
    day.technician(200, "post", f"forms/{form['id']}/retire/")
    test = day.technician.read(line)
    assert (test["status"], test["tested_on"]) == ("draft", "2025-03-24")
    assert test["loaded_from"] == {"file": "2019/b.xlsx", "form": "Elek", "form_id": form["id"], "form_version": 1}
    history = json.dumps(day.technician(200, "get", f"tests/{test['id']}/history/"))
    assert 'Read from \\"2019/b.xlsx\\" by the form \\"Elek\\"' in history
    day.share_with_client()
    day.approve(test)
    assert [day.client.read(test)["loaded_from"], day.client.every("tests/")[0]["loaded_from"]] == [None, None]


def test_an_import_fills_a_scheduled_test_and_adds_no_sample_unasked(day):
    teach(day)
    scheduled = day.draft("sieve", {})
    job = imported(
        day, {"a.csv": as_csv(sieve_rows("007")), "b.csv": as_csv(sieve_rows("New")), "c.csv": as_csv(sieve_rows(""))}
    )
    assert job["lines"][0]["tests"][0]["id"] == scheduled["id"]
    assert [each["reason"] for each in job["lines"][1:]] == ['The project has no sample "New".', "No sample is named."]
    assert (LabTest.objects.get().status, Sample.objects.count()) == ("draft", 1)


def test_a_file_is_imported_whole_or_not_at_all(day):
    def rows(dry):
        return [["Muestra", "Tara", "Húmedo", "Seco"], ["M-1", 10, 30, 26], ["M-2", 10, 30, dry]]

    cells = {"@sample": "A2:A3", "trials.tare_g": "B2:B3", "trials.wet_g": "C2:C3", "trials.dry_g": "D2:D3"}
    teach(day, rows=rows(25), cells=cells, kind="water_content")
    job = imported(day, {"bad.csv": as_csv(rows(35)), "good.csv": as_csv(rows(20))}, add_samples=True)
    assert [(each["outcome"], len(each["tests"])) for each in job["lines"]] == [("refused", 0), ("added", 2)]
    assert sorted(each.calculation.results["water_content_pct"] for each in LabTest.objects.all()) == [25, 100]
    assert (Sample.objects.count(), job["counts"]["samples"]) == (3, 2)


def test_a_form_with_no_sample_goes_by_the_names_of_the_files(day):
    teach(day, cells={name: at for name, at in SIEVE_CELLS.items() if name != "@sample"})
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("XX1.csv", as_csv(sieve_rows()))
        archive.writestr("Y2.csv", as_csv(sieve_rows(**OTHER)))
    unmarked = file.getvalue().replace(b"XX1", "Ç1".encode()).replace(b"Y2.", "Ü2.".encode("cp437"))
    job = imported(day, {"old.zip": unmarked, "renamed.csv": as_csv(sieve_rows())}, add_samples=True)
    assert [(each["outcome"], each["tests"][0]["sample"]) for each in job["lines"][:2]] == [
        ("added", "Ç1"),
        ("added", "Ü2"),
    ]
    assert (job["lines"][2]["outcome"], Sample.objects.count()) == ("unchanged", 3)


def test_too_many_or_too_large_files_are_refused_at_once(day, settings, monkeypatch):
    many = zipped({f"{number}.csv": b"" for number in range(bundle.MOST_FILES + 1)})
    assert "2,000 files" in post_files(day, {"many.zip": many}, 413)["errors"][0]["detail"]
    assert post_files(day, {"clutter.zip": zipped({".DS_Store": b""})}, 400)["errors"][0]["code"] == "required"
    monkeypatch.setattr(bundle, "MOST_UNPACKED_MB", 1)
    assert "once unpacked" in post_files(day, {"a.zip": zipped({"a.csv": bytes(2**21)})}, 413)["errors"][0]["detail"]
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 2
    assert "in a ZIP" in post_files(day, dict.fromkeys("abc", b"1"), 413)["errors"][0]["detail"]
    assert not FormImport.objects.exists()


def test_the_small_files_of_a_large_request_arrive_whole(day, settings):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 10
    teach(day)
    assert imported(day, {"a.csv": as_csv(sieve_rows("007"))})["counts"]["tests"] == 1


def test_a_list_import_reads_a_taught_form(day):
    def listed(rows, **fields):
        fields |= {"holds": "tests", "kind": "sieve", "project": day.project["id"]}
        job = send(day.technician, 202, "table-imports/", as_csv(rows), **fields)
        execute("tables.TableImport", job["id"])
        return day.technician(200, "get", f"table-imports/{job['id']}/")

    teach(day)
    rows = sieve_rows("New", **OTHER, fines=9.5)
    assert 'no sample "New"' in listed(rows)["error"]
    assert (LabTest.objects.count(), Sample.objects.count()) == (0, 1)
    job = listed(rows, answers={"samples": "add"})
    assert (job["counts"]["added"], [each["code"] for each in job["findings"]]) == (1, ["form", "differs"])
    assert LabTest.objects.get().calculation.readings["dry_mass_g"] == 800
    assert listed(rows)["counts"]["unchanged"] == 1
    rows[3][0] = "Yaş numune"
    assert '"Kuru numune" is missing' in listed(rows)["error"]


def test_a_worksheet_says_which_file_it_was_loaded_from(day):
    teach(day)
    draft, content, user = day.draft("sieve", {}), as_csv(sieve_rows("007")), day.technician.user
    reading = read_one_by_form(user=user, content=content, kind=KINDS["sieve"])
    note_loaded(test=LabTest.objects.get(), reading=reading, name="a.csv", content=content, actor=user)
    test = day.technician.read(draft)
    assert (test["loaded_from"]["file"], test["version"]) == ("a.csv", draft["version"])
    day.technician.edit(test, readings=reading.tests[0].readings)
    assert imported(day, {"a.csv": content})["counts"]["unchanged"] == 1
    assert SourceFile.objects.get().name == "a.csv"
    assert APIClient().get("/api/v1/forms/").status_code == 401
