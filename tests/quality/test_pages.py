"""Quality control in the pages."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from apps.labtests.models import LabTest
from apps.quality.models import Alert, AssignedValue, ProficiencyRound, ReferenceSoil, Score
from tests.support.cells import assert_fits_a_phone, choose_from_menu
from tests.support.quality import mark, pair, proficiency_round, reference_soil, water


def mark_in_page(client, test, choice, **more):
    return client.post(f"/tests/{test['id']}/mark/", {"mark": choice, "version": test["version"], **more}, follow=True)


def test_an_engineer_keeps_a_soil_and_a_round(day, client):
    client.force_login(day.engineer.user)
    client.post("/quality/soils/new/", {"name": "<b>Clay</b>"})
    soil = ReferenceSoil.objects.get()
    given = {"result": "water_content water_content_pct", "standard": "astm", "value": "20", "deviation": "-1"}
    assert "must be above zero" in client.post(f"/quality/soils/{soil.pk}/assign/", given).text
    client.post(f"/quality/soils/{soil.pk}/assign/", given | {"deviation": "2"})
    value = f"/quality/values/{AssignedValue.objects.get().pk}/"
    client.post(value, {"value": "21", "deviation": "0.5"})
    test = day.draft()
    assert "It is not the client's result" in mark_in_page(client, test, soil.pk).text
    day.approve(day.engineer.read(test))
    page = client.get(f"/quality/soils/{soil.pk}/").text
    assert "Warning outside 20 % to 22 %" in page
    assert "<b>Clay" not in page
    assert "No limits yet" in client.post(f"{value}remove/", follow=True).text
    assert "0.5" in client.get(f"/history/referencesoil/{soil.pk}/").text

    client.post("/quality/rounds/new/", {"scheme": "Scheme", "name": "7", "held_on": "2026-03-01"})
    held, test = ProficiencyRound.objects.get(), day.approve(day.draft())
    assert "required" in mark_in_page(client, test, held.pk).text
    mark_in_page(client, test, held.pk, reason="The scheme's")
    given = {"result": f"{test['id']} water_content_pct", "assigned": "23", "deviation": "1"}
    page = client.post(f"/quality/rounds/{held.pk}/score/", given, follow=True).text
    assert "-3.00" in page
    assert "Unsatisfactory" in client.get("/quality/rounds/").text
    assert client.get(f"/quality/scores/{Score.objects.get().pk}/").status_code == 200
    client.post(f"/quality/scores/{Score.objects.get().pk}/remove/")
    assert not Score.objects.exists()


def test_the_lists_take_no_more_queries_as_they_grow(day, client):
    soil, held = reference_soil(day), proficiency_round(day)
    subject = {"soil": soil, "kind": "water_content", "standard": "astm", "result": "water_content_pct"}
    day.engineer(201, "post", "assigned-values/", **subject, value=10, deviation=1)
    pages = [
        "",
        "duplicates/",
        "duplicates/water_content/astm/",
        "soils/",
        f"soils/{soil}/",
        "rounds/",
        f"rounds/{held}/",
    ]
    client.force_login(day.manager.user)

    def grow_and_count():
        pair(day, 20, 21)
        day.approve(mark(day.technician, day.draft(), "reference", soil=soil))
        test = day.approve(mark(day.technician, day.draft(), "proficiency", round=held))
        day.engineer(
            201, "post", "proficiency-scores/", test=test["id"], result="water_content_pct", assigned=20, deviation=1
        )
        client.get("/quality/")
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(f"/quality/{each}").status_code for each in pages} == {200}
        return len(queries)

    assert grow_and_count() == grow_and_count()


def test_from_a_worksheets_menu_to_the_managers_record(day, browse):
    soil = reference_soil(day)
    subject = {"soil": soil, "kind": "water_content", "standard": "astm", "result": "water_content_pct"}
    day.engineer(201, "post", "assigned-values/", **subject, value=20, deviation=1)
    page = browse(day.technician.user, f"/tests/{day.draft()['id']}/")
    choose_from_menu(page, "Make a duplicate")
    expect(page.get_by_text("It is not the client's result")).to_contain_text("Duplicate of Moisture content")
    choose_from_menu(page, "Mark for quality control")
    page.get_by_label("This test is").select_option(label="Clay A")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("It is not the client's result")).to_contain_text("Reference soil: Clay A")
    test = day.technician.read({"id": LabTest.objects.get(control="reference").pk})
    day.approve(day.technician.edit(test, readings=water(24)))

    page = browse(day.manager.user, "/", width=390)
    page.get_by_role("link", name="record what was done").click()
    assert_fits_a_phone(page)
    page.get_by_label("What was found").fill("The soil had not been mixed.")
    page.get_by_role("button", name="Record").click()
    expect(page.get_by_text("No alert is open")).to_be_visible()
    assert Alert.objects.get().action == "The soil had not been mixed."
    page.get_by_role("link", name="content: Clay A").click()
    expect(page.locator(".chart").get_by_text("Action limit")).to_be_visible()
    assert_fits_a_phone(page)
