"""A laboratory that tests, approves and reports."""

from types import SimpleNamespace

from rest_framework.test import APIClient

from apps.core.jobs.runner import execute
from apps.labtests.services import create_test
from tests.support import story

WATER = {"astm_method": "B", "trials": [{"tare_g": 20, "wet_g": 70, "dry_g": 60}]}  # 10 g of water in 40 g of soil
CUTTER = {"cutter_g": 1000, "cutter_volume_cm3": 1000, "cutter_and_soil_g": 2980, "water_content_pct": 10}


def proctor(peak):
    rows = ((8, peak - 0.1), (10, peak - 0.03), (12, peak), (14, peak - 0.03), (16, peak - 0.1))
    return {"points": [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in rows]}


class Lab(SimpleNamespace):
    def step(self, name, test, reason=""):
        actor = self.technician if name == "submit" else self.engineer
        test.refresh_from_db()
        return story.step(name, test, actor, reason)

    def draft(self, kind="water_content", readings=WATER, **fields):
        return create_test(sample=self.sample, kind=kind, actor=self.technician, readings=readings, **fields)

    def approved(self, *args, **fields):
        return self.step("approve", self.step("submit", self.draft(*args, **fields)))

    def api(self, role="engineer"):
        api = APIClient()
        api.force_authenticate(getattr(self, role))
        return api

    def report(self, *tests, role="engineer", **body):
        answer = self.api(role).post("/api/v1/reports/", body or {"tests": [test.pk for test in tests]})
        assert answer.status_code == 202, answer.data
        execute("reports.Report", answer.data["id"])
        return self.read(answer.data)

    def read(self, report):
        return self.api().get(f"/api/v1/reports/{report['id']}/").json()

    def pdf(self, report):
        answer = self.api().get(f"/api/v1/reports/{report['id']}/pdf/", HTTP_ACCEPT="application/pdf")
        assert answer.status_code == 200
        return answer.content
