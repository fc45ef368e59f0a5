"""Which price a test is billed at."""

import pytest

from apps.accounts.models import Laboratory
from apps.billing.models import Price
from apps.billing.money import read_amount
from apps.core.errors import InvalidError
from tests.support.defined import PH
from tests.support.story import CONE, proctor


def test_a_test_keeps_the_price_of_its_first_approval(day):
    day.price("10")
    waiting = day.technician.step(day.draft(), "submit")
    price = day.price("12.10")
    test = day.engineer.step(waiting, "approve")
    assert day.price("99.99")["id"] == price["id"]
    amended = day.engineer.step(test, "amend", reason="Weighed again")
    assert day.amounts() == ["12.10"]
    day.approve(amended)
    later = day.approved()
    assert [(row["test"], row["amount"]) for row in day.rows(page_size=1)] == [
        (test["id"], "12.10"),
        (later["id"], "99.99"),
    ]
    history = day.manager.every("history/", type="price", record=price["id"])
    assert [(entry["who"], entry["after"]["amount"]) for entry in history] == [
        ("manager", amount) for amount in (10, 12.1, 99.99)
    ]


def test_a_projects_price_is_over_the_lists_and_zero_is_a_price(day):
    day.approved()
    own = day.price("0", project=day.project["id"])
    day.price("20")
    day.approved()
    assert day.manager.reply("delete", f"prices/{own['id']}/").status_code == 204
    day.approved()
    day.price("5", project=day.project["id"])
    first = day.project["id"]
    day.other_project()
    day.approved()
    assert day.amounts(project=first) == [None, "0.00", "20.00"]
    assert day.amounts(project=day.project["id"]) == day.amounts(code="p2") == ["20.00"]
    assert day.amounts(code="P3") == []
    assert day.amounts(status="unpriced") == [None]


def test_each_defined_test_may_have_its_own_price(day):
    acid, salt = (day.manager(201, "post", "definitions/", **PH | {"name": name}) for name in ("Acid", "Salt"))
    day.price("7", "other")
    day.price("30", f"other-{acid['id'].upper()}")
    for definition in (acid, salt):
        day.approved("other", {definition["results"][0]["key"]: "7.0"}, definition=definition["id"])
    assert [(row["kind"], row["amount"]) for row in day.rows()] == [
        (f"other-{acid['id']}", "30.00"),
        (f"other-{salt['id']}", "7.00"),
    ]


def test_self_approval_and_approval_in_bulk_are_billed(day, client):
    Laboratory(pk=1, self_approval=True).save()
    day.price("150", "proctor")
    day.price("40", "sand_cone")
    day.engineer.step(day.engineer.step(day.draft("proctor", proctor(1.85)), "submit"), "approve")
    cones = [day.technician.step(day.draft("sand_cone", CONE), "submit") for _ in range(2)]
    client.force_login(day.engineer.user)
    ticked = [f"{test['id']}:{test['version']}" for test in cones]
    client.post("/tests/ticked/", {"step": "approve", "tests": ticked, "confirmed": "1"})
    assert day.amounts() == ["150.00", "40.00", "40.00"]


@pytest.mark.parametrize(
    ("typed", "currency", "read"),
    [
        ("45", "USD", "45.00"),
        (" .5 ", "EUR", "0.50"),
        ("12.5000", "GBP", "12.50"),
        ("1500.00", "JPY", "1500"),
        ("1.234", "KWD", "1.234"),
        ("999999999.99", "", "999999999.99"),
    ],
)
def test_an_amount_is_read_exactly(typed, currency, read):
    assert str(read_amount(typed, currency)) == read


@pytest.mark.parametrize(
    ("typed", "currency", "words"),
    [
        ("-1", "USD", "negative"),
        *((typed, "USD", "not an amount") for typed in ("NaN", "Infinity", "1e3", "1,250", "$5", "", ".", "1_0")),
        ("1000000000", "USD", "below 1,000,000,000"),
        ("0.001", "USD", "at most 2 decimal places"),
        ("1.200", "EUR", "at most 2 decimal places"),
        ("10.5", "JPY", "no decimal places"),
        ("1.2345", "KWD", "at most 3 decimal places"),
    ],
)
def test_an_amount_is_refused_with_its_cause(typed, currency, words):
    with pytest.raises(InvalidError, match=words):
        read_amount(typed, currency)


def test_a_refused_price_names_its_field_and_changes_nothing(day):
    price = day.price("5")
    faults = {
        "amount": ["-1", "NaN", None, True, [1], "9" * 500],
        "kind": ["soup", "other-1", "sieve-1"],
        "project": [7],
    }
    for field, values in faults.items():
        for value in values:
            body = {"kind": "water_content", "amount": "6", field: value}
            assert day.manager(400, "post", "prices/", **body)["errors"][0]["attr"] == field
    assert day.currency("dollars", 400)["errors"][0]["attr"] == "currency"
    assert day.manager.every("prices/") == [price]
    assert day.manager(200, "patch", f"prices/{price['id']}/", amount="6")["amount"] == "6.00"


def test_a_change_of_currency_relabels_nothing(day):
    day.price("12.50")
    day.approved()
    day.currency("gbp")  # names the currency that was meant all along
    day.currency("JPY")
    assert day.manager.every("prices/") == []
    day.approved()
    day.price("2400")
    day.approved()
    assert [(row["amount"], row["currency"]) for row in day.rows()] == [("12.50", "GBP"), (None, ""), ("2400", "JPY")]
    day.currency("GBP")
    assert [price["amount"] for price in day.manager.every("prices/")] == ["12.50"]


def test_the_price_list_saves_only_what_was_retyped_and_all_or_nothing(day, client):
    day.currency("EUR")
    day.price("80", "sieve")
    day.price("1", "cbr")
    day.price("200", "proctor")  # another manager's, after the page was opened at 150
    client.force_login(day.manager.user)
    typed = {"currency": "EUR", "sieve": "85", "initial-sieve": "80.00", "cbr": "", "initial-cbr": "1.00"}
    typed |= {"proctor": "150.00", "initial-proctor": "150.00"}

    def stored():
        return dict(Price.objects.values_list("kind", "amount"))

    assert "cannot be negative" in client.post("/manage/prices/", typed | {"atterberg": "-3"}).text
    assert "currency has changed" in client.post("/manage/prices/", typed | {"currency": "USD"}).text
    assert stored() == {"sieve": 80, "cbr": 1, "proctor": 200}
    assert client.post("/manage/prices/", typed).status_code == 302
    assert stored() == {"sieve": 85, "proctor": 200}
    assert 'placeholder="85.00"' in client.get("/manage/prices/?code=p1").text
