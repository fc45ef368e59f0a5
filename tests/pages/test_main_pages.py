"""The main pages of each role fit a phone and have no serious fault of accessibility, in light and in dark."""

from datetime import date

import pytest
from django.urls import reverse

from apps.attachments.services import attach
from apps.projects.models import Client
from tests.support.cells import assert_fits_a_phone
from tests.support.story import TIN, approve, step


@pytest.mark.parametrize(
    ("role", "scheme"), [("technician", "light"), ("engineer", "dark"), ("manager", "light"), ("client", "dark")]
)
def test_the_main_pages(bench, browse, live_server, role, scheme, manager):
    bench.manager = manager
    bench.project.client = Client.objects.create(name="Roads")
    bench.project.client.users.add(bench.client)
    bench.project.save()
    test = approve(bench, bench.new("water_content", readings=TIN))
    step("submit", bench.new("water_content", readings=TIN), bench.technician)
    bench.new("proctor", readings={"points": [{"wet_g": 50}]}, assignee=bench.technician, due_on=date(2020, 1, 1))
    attach(to=test, name="a_long_name_" * 9, content=b"notes", actor=bench.technician)
    of_project = {
        "technician": ["project", "project-samples", "receive", "schedule", "labels", "scheduled-sheets"],
        "engineer": ["project"],
        "client": ["project"],
    }
    records = [reverse(name, args=[bench.project.pk]) for name in of_project.get(role, [])]
    records += [reverse("sample", args=[test.sample_id]), reverse("test", args=[test.pk])]

    page = browse(getattr(bench, role), "/", width=390)
    page.emulate_media(color_scheme=scheme)
    page.locator(".masthead .menu summary").click()
    assert_fits_a_phone(page)
    # The manager's menu holds every page, so the others need only their main items.
    links = page.locator(".masthead a:not(.brand)" if role == "manager" else ".masthead > nav a")
    for path in [*(link.get_attribute("href") for link in links.all()), *records]:
        assert page.goto(live_server.url + path).ok, path
        try:
            assert_fits_a_phone(page)
        except AssertionError as fault:
            fault.add_note(path)
            raise
