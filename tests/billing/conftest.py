"""A day in the laboratory, with the manager's calls about money."""

import pytest

from tests.support.api import Day


class BillingDay(Day):
    def price(self, amount, kind="water_content", status=201, **body):
        return self.manager(status, "post", "prices/", kind=kind, amount=amount, **body)

    def currency(self, code, status=200):
        return self.manager(status, "post", "prices/currency/", currency=code)

    def approved(self, *args, **fields):
        return self.approve(self.draft(*args, **fields))

    def rows(self, **filters):
        return self.manager.every("billing/", **filters)

    def amounts(self, **filters):
        return [row["amount"] for row in self.rows(**filters)]

    def mark(self, step, *tests, status=200, **body):
        return self.manager(status, "post", f"billing/{step}/", tests=[test["id"] for test in tests], **body)

    def other_project(self):
        self.project = self.engineer(201, "post", "projects/", code="P2", name="Road", standard="astm")
        self.sample = self.technician(201, "post", "samples/", project=self.project["id"], reference="=1+1")


@pytest.fixture
def day(db):
    return BillingDay()
