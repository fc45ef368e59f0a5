"""The register, and what its calibrations do to tests."""

from datetime import date
from functools import partial
from unittest.mock import patch

import pytest
from django.db import DatabaseError, transaction
from rest_framework.test import APIClient

from apps.accounts.models import Role
from apps.accounts.services import create_user
from apps.domain.registry import EQUIPMENT_TYPES
from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item, void_calibration
from apps.labtests.services import create_test, update_test
from apps.labtests.workflow import take_step
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support.api import race

pytestmark = pytest.mark.django_db


class Lab:
    def __init__(self):
        self.users = {role: create_user(username=role, role=role, password=None, actor=None) for role in Role.values}
        self.technician, self.engineer = self.users["technician"], self.users["engineer"]
        project = Project.objects.create(standard="astm", code="P1", name="Road")
        self.sample = save_sample(Sample(), actor=self.technician, project=project, reference="S1")
        self.tin = self.item("A1")
        self.first = self.calibrate(1, 10, due_on=date(2020, 6, 1))

    def item(self, code, type="tin"):
        return save_item(Item(), actor=self.technician, type=type, code=code)

    def calibrate(self, month, tare, item=None, **fields):
        fields |= {"calibrated_on": date(2020, month, 1), "values": {"mass_g": tare}}
        return add_calibration(Calibration(), actor=self.technician, item=item or self.tin, **fields)

    def test(self, month, tin="a1", approved=False, **typed):
        """10 g of water: 20 % with a tare of 10 g, 25 % with 20 g."""
        fields = {"readings": {"trials": [{"tin": tin, "wet_g": 70, "dry_g": 60, **typed}]}}
        fields["tested_on"] = date(2020, month, 1)
        test = create_test(sample=self.sample, kind="water_content", actor=self.technician, **fields)
        for step, actor in (("submit", self.technician), ("approve", self.engineer)) if approved else ():
            test = take_step(step, test_id=test.pk, version=test.version, actor=actor)
        return test

    def api(self, role="technician"):
        client = APIClient()
        client.force_login(self.users[role], "django.contrib.auth.backends.ModelBackend")
        return client


@pytest.fixture
def lab():
    return Lab()


def water(test):
    test.refresh_from_db()
    return test.calculation.results["water_content_pct"]


def warnings(test):
    test.refresh_from_db()
    return " ".join(each["message"] for each in test.calculation.findings if each["code"] == "equipment")


def test_the_test_date_chooses_the_calibration_and_typed_values_win(lab):
    lab.calibrate(3, 20)
    early = lab.test(2)
    assert [water(early), water(lab.test(3)), water(lab.test(3, tare_g=40))] == [20, 25, 50]
    assert early.calculation.inputs["trials.0.tare_g"]["source"] == str(lab.first.pk)
    update_test(test_id=early.pk, version=early.version, actor=lab.technician, tested_on=date(2020, 4, 1))
    assert water(early) == 25


def test_overdue_and_withdrawn_items_warn(lab):
    on_the_day, late = lab.test(6), lab.test(7)
    assert not warnings(on_the_day)
    assert "overdue on the test date: its calibration ran to 1 Jun 2020." in warnings(late)
    save_item(lab.tin, actor=lab.technician, withdrawn_on=date(2020, 5, 1))
    assert "withdrawn on 1 May 2020." in warnings(on_the_day)
    assert lab.tin.changes.latest("pk").after == "1 May 2020"
    assert str(lab.first) == "Tin A1, calibrated 1 Jan 2020"


def test_an_unknown_code_is_a_label_until_it_is_registered(lab):
    test = lab.test(2, tin="B7")
    assert (water(test), warnings(test)) == (None, "")
    item = lab.item("b7")
    assert "no calibration" in warnings(test)
    lab.calibrate(1, 20, item)
    assert (water(test), warnings(test)) == (25, "")


def test_a_correction_recalculates_drafts_and_marks_approved_tests(lab):
    draft, approved, typed = lab.test(2), lab.test(2, approved=True), lab.test(2, approved=True, tare_g=10)
    void_calibration(lab.first, actor=lab.engineer, reason="Misread")
    assert water(draft) is None
    lab.calibrate(1, 20)
    assert [water(each) for each in (draft, approved, typed)] == [25, 20, 20]
    assert [each.stale for each in (draft, approved, typed)] == [False, True, False]
    assert draft.changes.filter(why__contains="Misread").exists()
    take_step("amend", test_id=approved.pk, version=approved.version, actor=lab.engineer, reason="Tare")
    assert water(approved) == 25


def test_a_later_calibration_or_the_same_value_leaves_nothing_stale(lab):
    approved = lab.test(2, approved=True)
    lab.calibrate(3, 20)
    assert (water(approved), approved.stale) == (20, False)
    void_calibration(lab.first, actor=lab.engineer, reason="Wrong due date")
    lab.calibrate(1, 10)
    assert (water(approved), approved.stale) == (20, False)


@pytest.mark.django_db(transaction=True)
def test_tests_saved_during_a_calibration_all_get_its_value(lab):
    _, *tests = race(partial(lab.calibrate, 3, 20), *[partial(lab.test, 4)] * 3)
    assert [water(test) for test in tests] == [25, 25, 25]


@pytest.mark.parametrize(
    "fault",
    [
        *({"values": {"mass_g": value}} for value in (0, -1, "ten", "10 mm", "0 lb", True, None, 1e9)),
        *({"values": values} for values in ({}, [], {"volume_cm3": 5})),
        {"calibrated_on": "2999-01-01"},
        {"calibrated_on": "2020-01-01"},
        {"due_on": "2019-01-01"},
    ],
)
def test_a_bad_calibration_is_refused(lab, fault):
    body = {"item": lab.tin.pk, "calibrated_on": "2020-02-01", "values": {"mass_g": 10}} | fault
    reply = lab.api().post("/api/v1/calibrations/", body)
    assert reply.status_code == 400
    assert reply.json()["errors"][0]["attr"].startswith(next(iter(fault)))
    assert Calibration.objects.count() == 1


def test_the_api(lab):
    api, engineer = lab.api(), lab.api("engineer")
    item = api.post("/api/v1/equipment/", {"type": "oven", "code": "A1"}).json()
    assert item["status"] == "uncalibrated"
    assert api.post("/api/v1/equipment/", {"type": "tin", "code": "a1"}).status_code == 400
    assert api.patch(f"/api/v1/equipment/{item['id']}/", {"code": "A2"}).status_code == 400
    made = api.post("/api/v1/calibrations/", {"item": item["id"], "calibrated_on": "2020-01-01"}).json()
    assert api.patch(f"/api/v1/equipment/{item['id']}/", {"maker": "Acme"}).json()["status"] == "in_date"
    address = f"/api/v1/calibrations/{made['id']}/"
    assert engineer.patch(address, {"due_on": None}).status_code == 405
    tries = ((api, "Slip"), (engineer, " "), (engineer, "Slip"), (engineer, "Slip"))
    assert [who.post(f"{address}void/", {"reason": why}).status_code for who, why in tries] == [403, 400, 200, 409]
    for path in ("/api/v1/equipment/", address, "/equipment/", f"/equipment/{item['id']}/"):
        assert lab.api("client").get(path).status_code == 403


def test_the_database_keeps_a_calibration_as_recorded(lab):
    for change in (lambda rows: rows.update(values={"mass_g": 1}), lambda rows: rows.delete()):
        with pytest.raises(DatabaseError), transaction.atomic():
            change(Calibration.objects.all())


def test_the_pages(lab):
    browser, used, other = lab.api("engineer"), lab.test(2), lab.test(2, tin="Z")

    def post(path, body):
        return browser.post(path, body, format="multipart", follow=True).text

    assert "Tin A1" in browser.get("/equipment/?status=overdue").text
    assert "Tin A1" not in browser.get("/equipment/?status=in_date").text
    assert "Misread" in post(f"/calibrations/{lab.first.pk}/void/", {"reason": "Misread"})
    page = post(f"/equipment/{lab.tin.pk}/calibrate/", {"calibrated_on": "2020-01-01", "values.mass_g": "20.125"})
    assert "Tare 20.125 g" in page
    assert (str(used.pk) in page, str(other.pk) in page) == (True, False)
    assert "blank → Acme" in post(f"/equipment/{lab.tin.pk}/edit/", {"maker": "Acme"})
    assert "in the register already" in post("/equipment/new/", {"type": "tin", "code": "A1"})
    for name in EQUIPMENT_TYPES:
        assert "New calibration of" in post("/equipment/new/", {"type": name, "code": "N1"})


def test_a_warning_approved_with_its_date_in_the_older_form_is_no_new_one(lab):
    def calibrate(month, **fields):
        day = date(2020, month, 1)
        return add_calibration(Calibration(), actor=lab.technician, item=balance, calibrated_on=day, **fields)

    balance = lab.item("B1", "balance")
    replaced, _ = calibrate(1), calibrate(2, due_on=date(2020, 3, 1))
    readings = {"balance": "B1", "trials": [{"water_content_pct": 12}]}
    with patch("apps.equipment.selectors.day_text", str):
        test = create_test(
            sample=lab.sample, kind="water_content", actor=lab.technician, readings=readings, tested_on=date(2020, 7, 1)
        )
        for step, actor in (("submit", lab.technician), ("approve", lab.engineer)):
            test = take_step(step, test_id=test.pk, version=test.version, actor=actor)
    void_calibration(replaced, actor=lab.engineer, reason="Entered twice")
    assert "2020-03-01" in warnings(test)
    assert not test.stale


def test_a_script_calibrates_in_pounds_and_finds_what_is_overdue(lab):
    body = {"item": lab.item("M1", "mould").pk, "calibrated_on": "2020-02-01", "values": {"mass_g": "10 lb"}}
    assert lab.api().post("/api/v1/calibrations/", body).json()["values"] == {"mass_g": 4535.9237}
    for status, codes in (("overdue", ["A1"]), ("in_date", ["M1"])):
        assert [
            each["code"] for each in lab.api().get("/api/v1/equipment/", {"status": status}).json()["results"]
        ] == codes
    assert lab.api().get("/api/v1/equipment/", {"status": "late"}).status_code == 400


@pytest.mark.parametrize(
    ("type_", "name", "number", "unit", "shown"),
    [
        ("sand", "density_mg_m3", "95.8", "pcf", "95.8 pcf"),
        ("sand", "density_mg_m3", "1535", "kg/m3", "1.535 Mg/m³"),
        ("cone", "sand_g", "3.6", "lb", "3.6 lb"),
        ("mould", "volume_cm3", "0.0333", "ft3", "0.0333 ft³"),
        ("cutter", "volume_cm3", "1.021", "l", "1021 cm³"),
    ],
)
def test_a_value_without_its_unit_is_refused_and_with_it_can_be_read_back(lab, type_, name, number, unit, shown):
    item = lab.item("X", type_)
    body = {"item": item.pk, "calibrated_on": "2020-02-01"}
    refusal = lab.api().post("/api/v1/calibrations/", body | {"values": {name: number}})
    assert (refusal.status_code, item.calibrations.count()) == (400, 0)
    assert "type that unit after the number" in refusal.text
    lab.api().post("/api/v1/calibrations/", body | {"values": {name: f"{number} {unit}"}})
    assert f" {shown}" in lab.api().get(f"/equipment/{item.pk}/").text
