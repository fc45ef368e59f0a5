"""Each of the client's pages, in a browser: WCAG A and AA in both themes, and no sideways scroll on a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from apps.labtests.specifications.services import save_specification
from apps.projects.models import Project, Specification
from tests.support.api import Day
from tests.support.story import CONE, proctor

from .test_pages import issue, withdraw

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
CURVE = {"passing": [{"size_mm": 4.75, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 60}]}
RULES = {
    "least_compaction_pct": "95",
    "grading": [{"size_mm": 0.075, "least_pct": "30"}],
    "limits": [{"result": "liquid_limit", "most": "40"}],
}


@pytest.fixture
def day(transactional_db):
    day = Day()
    day.share_with_client()
    save_specification(
        Specification(), actor=day.engineer.user, project=Project.objects.get(), material="Fill", rules=RULES
    )
    return day


def violations(page):
    found = Axe().run(page, options=WCAG).response["violations"]
    return [(page.url, each["id"], each["nodes"][0]["html"]) for each in found]


def test_the_clients_pages_meet_wcag_and_a_pass_is_not_shown_alone_on_a_failing_sample(day, browse, live_server):
    limits = {"liquid_limit": 52, "plastic_limit": 21}
    made = (("grading", CURVE), ("atterberg", limits), ("proctor", proctor(2.0)), ("sand_cone", CONE))
    grading, _, curve, field = (day.approve(day.draft(kind, readings)) for kind, readings in made)
    day.draft()
    issue(day, "R-1", grading)
    withdraw(day, withdrawn := issue(day, "R-2", curve))
    project = f"/projects/{day.project['id']}"
    paths = ["/", "/projects/", f"{project}/overview/", f"{project}/reports/", "/reports/", f"/reports/{withdrawn.pk}/"]
    page, found = browse(day.client.user, "/"), []
    for path in (*paths, f"/tests/{field['id']}/", f"/tests/{grading['id']}/"):
        assert page.goto(live_server.url + path).ok
        for scheme, width in (("light", 1366), ("dark", 390)):
            page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
            page.set_viewport_size({"width": width, "height": 900})
            found += violations(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
    assert found == []
    assert "This test passes, but another fails: Atterberg limits." in page.inner_text("main")
