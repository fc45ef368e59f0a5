"""Imports and exports by REST and in the browser."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from apps.exchange.models import Export, Import
from apps.exchange.tables.models import TableImport
from apps.exchange.tables.services import request_table_import
from apps.labtests.models import LabTest
from geolab.demo.outside import ags_file
from tests.support import ags
from tests.support.cells import assert_fits_a_phone


def upload(caller, status, content, **fields):
    return caller.upload(status, "imports/", SimpleUploadedFile("site.ags", content), **fields)


def finished(caller, route, job):
    ags.finish((Import if route == "imports" else Export).objects.get(pk=job["id"]))
    return caller(200, "get", f"{route}/{job['id']}/")


def test_a_technician_previews_and_an_engineer_confirms_once(day):
    content = ags_file()
    upload(day.client, 403, content, dry_run=True)
    upload(day.technician, 403, content)
    upload(day.engineer, 400, content, projekt="x")
    preview = upload(day.technician, 202, content, dry_run=True, project=day.project["id"])
    path = f"imports/{preview['id']}/"
    day.engineer(409, "post", f"{path}confirm/")
    preview = finished(day.technician, "imports", preview)
    assert (preview["counts"]["samples"], LabTest.objects.count()) == (8, 0)
    day.technician(403, "post", f"{path}confirm/")
    job = day.engineer(202, "post", f"{path}confirm/")
    assert day.engineer(202, "post", f"{path}confirm/")["id"] == job["id"]
    job = finished(day.engineer, "imports", job)
    assert (job["counts"], job["findings"], job["project"]) == (
        preview["counts"],
        preview["findings"],
        day.project["id"],
    )
    assert day.technician.reply("get", f"{path}file/").getvalue() == content
    day.share_with_client()
    assert [test["status"] for test in day.client.every("tests/")] == ["imported"] * 25


def test_a_client_exports_only_their_own_project_and_sees_only_their_own_exports(day):
    asked = {"project": day.project["id"], "format": "ags4"}
    day.client(400, "post", "exports/", **asked)
    assert not Export.objects.exists()
    day.share_with_client()
    ours, theirs = day.engineer(202, "post", "exports/", **asked), day.client(202, "post", "exports/", **asked)
    day.client(409, "get", f"exports/{theirs['id']}/file/")
    day.client(404, "get", f"exports/{finished(day.engineer, 'exports', ours)['id']}/file/")
    reply = day.client.reply("get", f"exports/{finished(day.client, 'exports', theirs)['id']}/file/")
    assert reply.getvalue().startswith(b'"GROUP","PROJ"\r\n')
    assert reply["Content-Disposition"] == 'attachment; filename="P1.ags"'


def test_the_list_pages_back_with_a_fixed_number_of_queries(bench, client):
    def page(count, **query):
        Export.objects.bulk_create(
            Export(project=bench.project, format="ags4", created_by=bench.engineer) for _ in range(count)
        )
        with CaptureQueriesContext(connection) as made:
            return client.get("/exchange/", query).context, len(made)

    client.force_login(bench.engineer)
    (_, few), (context, many) = page(1), page(54)
    assert (few, len(context["jobs"]), len(page(0, before=context["older"])[0]["jobs"])) == (many, 50, 5)


def test_a_file_goes_from_upload_to_worksheet_to_export(bench, browse):
    page = browse(bench.engineer, f"/projects/{bench.project.pk}/exchange/")
    page.get_by_role("link", name="Import an AGS file").click()
    page.get_by_label("AGS file").set_input_files({"name": "a.ags", "mimeType": "text/plain", "buffer": ags_file()})
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    ags.finish(Import.objects.get())
    expect(page.locator(".findings").first).to_contain_text("Plasticity index is reported as")
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Import this file").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    ags.finish(Import.objects.get(dry_run=False))
    page.get_by_role("link", name="Open the project").click()
    page.locator(".tabs").get_by_role("link", name="Reports").click()
    page.locator(".segments").get_by_role("link", name="Import and export").click()
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Export AGS4").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    ags.finish(Export.objects.get())
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert b'"GROUP","CMPT"' in download.value.path().read_bytes()

    page = browse(bench.engineer, f"/tests/{LabTest.objects.get(kind='proctor').pk}/")
    expect(page.locator("#ws-results")).to_contain_text("1.86")
    expect(page.locator("[name='readings.points.0.dry_density_mg_m3']")).not_to_be_editable()
    expect(page.locator("[name='readings.mould_g']")).to_have_count(0)
    expect(page.locator(".ws-note", has_text="Imported as reported")).to_contain_text("Example Testing Ltd")


def test_a_list_is_imported_only_as_it_was_previewed(bench, client):
    def press_import(**corrections):
        reply = client.post(f"/lists/{preview.pk}/", {"import": "", **corrections})
        return TableImport.objects.get(pk=reply.url.split("/")[-2])

    tins = b"Tin,Tare\n1,20\n"
    preview = request_table_import(actor=bench.technician, holds="tins", name="tins.csv", content=tins, dry_run=True)
    client.force_login(bench.technician)
    assert press_import(**{"units:tare": "kg"}).dry_run
    assert not press_import().dry_run
