"""However a test comes to be approved, it is billed once, at the price of that first approval."""

from uuid import uuid4

from apps.accounts.models import Laboratory
from apps.labtests.models import LabTest, Revision
from tests.support.quality import mark, reference_soil
from tests.support.story import CONE, proctor


def tick(test):
    return f"{test['id']}:{test['version']}"


def test_ticked_tests_are_billed_once_though_the_page_is_sent_twice(day, client):
    day.price("10")
    ticks = [tick(day.technician.step(day.draft(), "submit")) for _ in range(2)]
    day.price("12")
    client.force_login(day.engineer.user)
    for _ in range(2):
        client.post("/review/", {"step": "approve", "tests": ticks})
    assert day.amounts() == ["12.00", "12.00"]


def test_a_test_from_the_field_sheet_is_billed_at_approval_and_not_on_arrival(day, client):
    day.price("30", "nuclear_gauge")
    cells = {"readings.bulk_density_mg_m3": "1.98", "readings.water_content_pct": "12"}
    sent = {"id": uuid4(), "user": day.technician.user.pk, "project": day.project["id"], "kind": "nuclear_gauge"}
    client.force_login(day.technician.user)
    for _ in range(2):
        client.post("/field/tests/", sent | {"units": "mg_m3", "changes": cells}, content_type="application/json")
    assert day.rows() == []
    day.approve(day.technician.read(sent))
    assert day.amounts() == ["30.00"]


def test_clearing_a_stale_test_does_not_bill_it_again(day, client):
    Laboratory.objects.update_or_create(pk=1, defaults={"self_approval": True})
    day.price("80", "proctor")
    day.price("25", "sand_cone")
    curve = day.approved("proctor", proctor(1.875))
    cone = day.approved("sand_cone", CONE, uses={"proctor": curve["id"]})
    day.price("90", "proctor")
    day.price("35", "sand_cone")
    amended = day.engineer.step(day.engineer.read(curve), "amend", reason="Miscopied")
    day.approve(day.technician.edit(amended, readings=proctor(1.95)))
    client.force_login(day.engineer.user)
    address = f"/stale/cause/?test={cone['id']}"
    [plan] = client.get(address).context["plans"]
    client.post(address, {"step": "clear", "reason": "New peak", "tests": plan.tick})
    assert (Revision.objects.count(), LabTest.objects.filter(stale=True).count()) == (4, 0)
    assert day.amounts() == ["80.00", "25.00"]


def test_a_mark_after_approval_suspends_the_charge_and_its_removal_brings_back_the_first_price(day):
    day.price("10")
    test = day.approved()
    day.price("99")
    mark(day.engineer, test, "reference", soil=reference_soil(day), reason="It is our own clay")
    assert day.rows() == []
    mark(day.engineer, test, "", reason="It was the client's after all")
    assert day.amounts() == ["10.00"]


def test_a_sample_cannot_be_voided_from_under_its_charge(day):
    test, void = day.approved(), f"samples/{day.sample['id']}/void/"
    day.engineer(409, "post", void, reason="Wrong project")
    day.engineer.step(test, "void", reason="Wrong project")
    day.engineer(200, "post", void, reason="Wrong project")
    day.engineer(200, "post", f"samples/{day.sample['id']}/restore/", reason="Right after all")
    assert day.rows() == []
