"""The designations and editions that a manager sets."""

from apps.accounts.models import Laboratory
from tests.support.story import TIN

EDITION = "water_content:ASTM D2216:edition"


def test_an_approved_revision_keeps_its_edition_and_open_tests_take_the_new_one(day, client):
    approved, draft = day.approve(day.draft()), day.draft()
    client.force_login(day.manager.user)
    assert "ASTM D2216-10" in client.post("/laboratory/methods/", {EDITION: " -10 "}, follow=True).content.decode()
    calculated = day.technician(200, "post", "calculate/water_content/", standard="astm", readings=TIN)
    assert calculated["method"] == day.approve(draft)["method"] == "ASTM D2216-10 Method A"
    assert day.engineer.read(approved) == approved
    assert approved["method"] == "ASTM D2216-19 Method A"
    assert "10" in client.get("/history/laboratory/1/").content.decode().partition("D2216")[2]


def test_only_a_manager_sets_them_and_only_to_a_short_text(day, client):
    client.force_login(day.engineer.user)
    assert client.post("/laboratory/methods/", {EDITION: "10"}).status_code == 403
    client.force_login(day.manager.user)
    assert "Nothing was saved" in client.post("/laboratory/methods/", {EDITION: "1" * 31}).content.decode()
    assert Laboratory.current().methods == {}
