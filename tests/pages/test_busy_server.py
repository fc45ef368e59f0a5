"""A sheet that is answered 503 with Retry-After waits that long, tries again by itself, and loses nothing."""

import time

from django.db import transaction
from playwright.sync_api import expect

from apps.labtests.models import LabTest
from tests.support.cells import cell, gauge_test

WAIT_S = 5  # longer than any sheet's own interval


def busy_once(page, address):
    """Refuse the first request, and return the list of the times at which each came."""
    times = []

    def answer(route):
        times.append(time.monotonic())
        if len(times) > 1:
            route.continue_()
        else:
            route.fulfill(status=503, headers={"Retry-After": str(WAIT_S)}, body="<h1>Busy</h1>")

    page.context.route(address, answer)
    return times


def test_the_worksheet(bench, visit):
    page = visit(bench.technician, test := bench.new("water_content"))
    times = busy_once(page, "**/entries/")
    cell(page, "trials.0.tare_g").fill("10")
    expect(page.locator("#ws-saving")).to_contain_text("The server is busy")
    cell(page, "trials.0.wet_g").fill("32")
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    assert times[1] - times[0] >= WAIT_S
    assert LabTest.objects.get(pk=test.pk).readings == {"trials": [{"tare_g": "10", "wet_g": "32"}]}


def test_the_worksheet_behind_a_real_lock(bench, visit):
    page = visit(bench.technician, test := bench.new("water_content"))
    with transaction.atomic():
        LabTest.objects.select_for_update().get(pk=test.pk)
        cell(page, "trials.0.tare_g").fill("10")
        expect(page.locator("#ws-saving")).to_contain_text("The server is busy")
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    assert LabTest.objects.get(pk=test.pk).readings == {"trials": [{"tare_g": "10"}]}


def test_the_oven_list(bench, browse):
    bench.new("water_content", readings={"trials": [{"tin": "7", "tare_g": 10, "wet_g": 32}]})
    page = browse(bench.technician, "/oven/")
    times = busy_once(page, "**/entries/")
    page.locator(".oven-dry").fill("30")
    expect(page.locator(".oven-note")).to_contain_text("The server is busy")
    expect(page.locator(".oven-note")).to_contain_text("Saved: w = 10")  # 2 g of water in 20 g
    assert times[1] - times[0] >= WAIT_S


def test_the_field_sheet(bench, browse):
    page = browse(bench.technician, "/field/", width=390)
    expect(page.locator("#field-offline")).to_contain_text("Ready")
    times = busy_once(page, "**/field/tests/")
    gauge_test(page, "FD-1", "2.09")
    expect(page.locator("#field-state")).to_contain_text("The server is busy")
    gauge_test(page, "FD-2", "1.98")
    expect(page.locator("#field-list .badge.info")).to_have_count(2)
    assert times[1] - times[0] >= WAIT_S
    assert [test.sample.reference for test in LabTest.objects.order_by("created_at")] == ["FD-1", "FD-2"]
