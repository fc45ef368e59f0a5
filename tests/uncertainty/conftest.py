import pytest

from tests.support.api import Day


class Laboratory(Day):
    """Sets up uncertainty, and reads budgets, by REST."""

    def item(self, type, code, on="2020-01-01", **calibration):
        item = self.technician(201, "post", "equipment/", type=type, code=code)
        return self.calibrate(item["id"], on, **calibration)

    def calibrate(self, item, on, status=201, **fields):
        return self.technician(status, "post", "calibrations/", item=item, calibrated_on=on, **fields)

    def balance(self, code="B1", expanded=0.02, usual_up_to=600, **more):
        return self.item("balance", code, uncertainties={"reading_g": expanded}, usual_up_to=usual_up_to, **more)

    def figure(self, kind="water_content", result="water_content_pct", figure=0.5, status=201, **more):
        fields = {"kind": kind, "result": result, "figure": figure, "source": "Ten repeats"} | more
        return self.manager(status, "post", "precision-figures/", **fields)

    def whole(self, test, **query):
        return self.technician(200, "get", f"tests/{test['id']}/uncertainty/", **query)

    def budget(self, test, result="water_content_pct", **query):
        whole = self.whole(test, **query)
        assert result in whole["uncertainty"], whole
        return whole["uncertainty"][result]

    def new_sample(self):
        self.sample = self.technician(201, "post", "samples/", project=self.project["id"], reference="Another")


@pytest.fixture
def lab(db):
    return Laboratory()
