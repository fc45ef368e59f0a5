"""What is billed, marking it, and who may see it."""

import csv
import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from apps.billing import charge_pages, download, steps
from apps.billing.models import Charge
from apps.labtests.models import LabTest
from tests.accounts.walk import addresses, readable, roles_of, routes
from tests.support import ags
from tests.support.api import race, statuses


def test_void_and_control_tests_are_not_billed_and_are_flagged_once_invoiced(day):
    day.price("10")
    day.draft()
    void, control, late_void, late_control = (day.approved() for _ in range(4))
    day.mark("invoice", late_void, late_control, reference="INV-1")
    for test in (void, late_void):
        day.engineer.step(test, "void", reason="Wrong sample")
    LabTest.objects.filter(pk__in=[control["id"], late_control["id"]]).update(control="reference")
    assert [(row["test"], row["flagged"], row["exemption"]) for row in day.rows()] == [
        (late_void["id"], True, "void"),
        (late_control["id"], True, "control"),
    ]
    day.mark("invoice", void, reference="INV-2", status=400)

    day.price("99")
    LabTest.objects.filter(pk=control["id"]).update(control="")
    assert day.amounts(status="open") == ["10.00"]
    day.mark("settle", late_void, reason="Credit note 7")
    assert [row["test"] for row in day.rows(status="flagged")] == [late_control["id"]]
    day.mark("reopen", late_void, reason="No credit was sent")
    assert [row["reference"] for row in day.rows(status="flagged")] == ["INV-1", "INV-1"]


def test_imported_results_are_not_billed(day):
    day.price("10")
    ags.imported(day.engineer.user, ags.file(ags.results("LNMC", "LNMC_MC", "21")))
    assert LabTest.objects.get().status == "imported"
    assert day.rows() == []


def test_a_control_test_is_not_billed_at_approval(day):
    test = day.draft()
    LabTest.objects.update(control="proficiency")
    day.approve(test)
    assert day.rows() == []


def test_invoicing_is_all_or_nothing_and_can_be_undone(day):
    unpriced = day.approved()
    day.price("10")
    one, two = day.approved(), day.approved()
    assert "No price" in day.mark("invoice", one, unpriced, reference="A", status=409)["errors"][0]["detail"]
    day.mark("invoice", one, reference=" ", status=400)
    assert day.mark("invoice", one, one, reference="A") == {"changed": 1}
    assert "Invoiced, A" in day.mark("invoice", two, one, reference="B", status=409)["errors"][0]["detail"]
    day.mark("set-amount", one, amount="1", reason="Discount", status=409)
    assert [(row["reference"], row["amount"]) for row in day.rows()] == [("", None), ("A", "10.00"), ("", "10.00")]

    day.mark("reopen", one, reason="Wrong invoice")
    day.mark("invoice", one, two, reference="B")
    rows = day.rows(reference="B")
    history = day.manager.every("history/", type="charge", record=rows[0]["id"])
    assert [(each["after"]["reference"], each["why"]) for each in history] == [
        ("A", ""),
        ("", "Wrong invoice"),
        ("B", ""),
    ]


@pytest.mark.django_db(transaction=True)
def test_two_managers_cannot_both_invoice_a_test(day):
    day.price("10")
    tests = [day.approved()["id"] for _ in range(3)]
    calls = [
        lambda name=name: day.manager.reply("post", "billing/invoice/", tests=tests, reference=name) for name in "AB"
    ]
    replies = race(*calls)
    assert statuses(replies) == [200, 409]
    assert {row["reference"] for row in day.rows()} == {"A" if replies[0].status_code == 200 else "B"}


def test_a_test_with_no_price_is_priced_only_when_the_manager_says(day):
    listed, typed = day.approved(), day.approved()
    day.mark("price", listed, status=409)
    day.price("20")
    day.price("15", project=day.project["id"])
    assert day.amounts() == [None, None]
    day.mark("price", listed)
    day.mark("set-amount", typed, amount="1.005", reason="Quoted", status=400)
    day.mark("set-amount", typed, amount="7.5", reason="Quoted")
    day.mark("price", typed, status=409)
    assert day.amounts() == ["15.00", "7.50"]


def confirm(client, query, step, between=lambda: None, **typed):
    """Take a step on all that the list shows, as its two pages do."""
    listed = client.get(f"/manage/billing/{query}").text
    address = re.search(r'action="(/manage/billing/step/[^"]*)"', listed)[1].replace("&amp;", "&")
    asked = client.post(address, {"step": step, "all": "1"})
    between()
    return client.post(address, dict(re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', asked.text)) | typed)


def test_a_step_on_all_takes_only_what_the_manager_was_shown(day, client):
    day.approved()
    day.price("0.10")
    tests = [day.approved() for _ in range(3)]
    client.force_login(day.manager.user)
    page = client.get("/manage/billing/").text
    assert "<strong>0.30</strong>" in page and "1 more with no price" in page

    def reprice():
        day.mark("set-amount", tests[0], amount="5", reason="Rush")

    assert "have changed since" in confirm(client, "", "invoice", reprice, reference="A").text
    assert day.rows(status="invoiced") == []
    assert confirm(client, "", "invoice", day.approved, reference="A").status_code == 302
    assert day.amounts(status="invoiced") == ["5.00", "0.10", "0.10"]
    assert day.amounts(status="open") == [None, "0.10"]
    assert client.post("/manage/billing/step/?approved_to=soon", {"step": "settle", "all": "1"}).status_code == 400


def test_old_tests_are_settled_up_to_a_day_the_oldest_first(day, client, monkeypatch):
    for moment in ("2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"):
        Charge.objects.filter(test=day.approved()["id"]).update(created_at=f"{moment}T12:00Z")
    client.force_login(day.manager.user)
    monkeypatch.setattr(steps, "MOST_IN_A_STEP", 2)
    for settled in (2, 3):
        confirm(client, "?status=unpriced&approved_to=2020-01-03", "settle", reason="Billed from the day book")
        assert [row["status"] for row in day.rows()] == ["settled"] * settled + ["open"] * (4 - settled)


def test_files_keep_text_as_text_and_amounts_exact(day, monkeypatch):
    day.currency("KWD")
    day.approved()
    day.other_project()
    day.price("123456789.100")
    day.mark("invoice", day.approved(), reference="=SUM(A1)")
    text = day.manager.reply("get", "billing/file/csv/").getvalue().decode("utf-8-sig")
    wanted = ("Sample", "Amount", "Currency", "Status", "Invoice reference")
    assert [[row[name] for name in wanted] for row in csv.DictReader(io.StringIO(text))] == [
        ["007", "", "", "No price", ""],
        ["'=1+1", "123456789.100", "KWD", "Invoiced", "'=SUM(A1)"],
    ]
    sheet = load_workbook(io.BytesIO(day.manager.reply("get", "billing/file/xlsx/").getvalue())).active
    columns = {heading.value: cells for heading, *cells in sheet.columns}
    assert [(cell.value, cell.data_type) for cell in columns["Sample"]] == [("007", "s"), ("=1+1", "s")]
    assert [cell.value for cell in columns["Amount"]] == [None, 123456789.1]
    assert columns["Amount"][1].number_format == "0.000"
    monkeypatch.setattr(download, "MOST_ADDED_UP", 1)
    day.manager(413, "get", "billing/file/csv/")
    assert day.manager.reply("get", "billing/file/csv/", status="invoiced").status_code == 200


def test_old_tests_that_were_approved_today_are_found_by_their_day(day, client):
    old, _ = day.approved(tested_on="2021-03-04"), day.approved()
    assert [row["test"] for row in day.rows(tested_to="2021-03-04")] == [old["id"]]
    assert day.rows(tested_to="2021-03-03") == []
    text = day.manager.reply("get", "billing/file/csv/", tested_to="2021-12-31").getvalue().decode("utf-8-sig")
    assert [row["Tested"] for row in csv.DictReader(io.StringIO(text))] == ["2021-03-04"]
    client.force_login(day.manager.user)
    page = client.get("/manage/billing/?tested_to=2021-12-31").text
    assert "4 Mar 2021" in page and page.count('name="tests"') == 1
    for query, words in (("?tested_to=2021-12-31", "to: tested up to 31 Dec 2021."), ("", "not narrowed by date.")):
        assert words in client.post(f"/manage/billing/step/{query}", {"step": "settle", "all": 1}).text
    assert client.get("/manage/billing/step/").url == "/manage/billing/"


def test_the_history_of_a_price_says_what_it_is_of(day, client):
    client.force_login(day.manager.user)
    page = client.get(reverse("record-history", args=["price", day.price("12")["id"]])).text
    assert "<h1>History: Price of Water content</h1>" in page


def test_totals_keep_currencies_apart_and_lists_take_a_fixed_number_of_queries(day, client, monkeypatch):
    client.force_login(day.manager.user)
    counts = []
    for currency, amount in (("EUR", "1250.50"), ("JPY", "900")):
        day.currency(currency)
        day.price(amount)
        day.approved()
        day.approved()
        with CaptureQueriesContext(connection) as made:
            page = client.get("/manage/billing/").text
            client.get("/manage/billing/file/csv/")
            day.rows()
        counts.append(len(made))
    assert "2,501.00 EUR and 1,800 JPY" in page
    assert counts[1] <= counts[0]
    monkeypatch.setattr(charge_pages, "MOST_ADDED_UP", 3)
    page = client.get("/manage/billing/").text
    assert "more than 3 tests" in page and "billing-total" not in page


def test_no_route_shows_an_engineer_money(day, client):
    day.currency("CHF")
    price = day.price("4817.63", project=day.project["id"])
    test = day.approved()
    day.mark("invoice", test, reference="INV-4817")
    day.engineer.step(test, "void", reason="Wrong sample")
    records = {"price": price["id"], "charge": Charge.objects.get().pk, "pricelist": 1}
    paths = [f"/history/{name}/{pk}/" for name, pk in records.items()]
    paths += [f"/api/v1/history/?type={name}&record={pk}" for name, pk in records.items()]
    money = re.compile(r"4,?817\.63|INV-4817|\bCHF\b")
    client.force_login(day.manager.user)
    assert all(money.search(client.get(path).text) for path in paths)

    client.force_login(day.engineer.user)
    assert {client.get(path).status_code for path in paths} == {403}
    ids = [day.project["id"], day.sample["id"], test["id"]]
    paths = {f"/history/project/{ids[0]}/", f"/api/v1/history/?type=project&record={ids[0]}", "/search/?q=INV"}
    for route, view in routes():
        if "engineer" in (roles_of(view, "get") or ()):
            paths.update(addresses(route, ids))
    assert [path for path in paths if money.search(readable(client.get(path)))] == []
