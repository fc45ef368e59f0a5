"""The oven list. Its dry masses are saved as a worksheet's entries are, through the same route."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.accounts.access import STAFF, allow, user_of
from apps.domain.measures.spelling import US_STANDARDS, spelt
from apps.domain.presentation.display import reading_unit, show_reading
from apps.domain.presentation.entries import show_entries
from apps.domain.presentation.waiting import waiting_tins
from apps.labtests.models import LabTest
from apps.labtests.pages.rows import listed_tests
from apps.labtests.queues import in_oven
from apps.labtests.worksheet.changes import READINGS
from apps.labtests.worksheet.header import show_header

TESTS_A_PAGE = 300


@allow(STAFF)
@never_cache  # the Back button must not offer a tin that has been weighed
def oven(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    page = Paginator(in_oven(listed_tests(user)), TESTS_A_PAGE).get_page(request.GET.get("page"))
    rows = [(test, _tins(test)) for test in page]
    sheets = {"user": user.pk, "userName": user.username, "tests": {str(test.pk): _sheet(test) for test in page}}
    # One set of headings serves every project, so they are in US words only when all the tests are.
    dialect = US_STANDARDS[0] if all(test.dialect in US_STANDARDS for test in page) else ""
    sheets["tinWord"] = spelt("tin", dialect)
    return render(request, "workday/oven.html", {"page": page, "rows": rows, "sheets": sheets, "dialect": dialect})


def _tins(test: LabTest) -> list[dict[str, Any]]:
    model, calculation = test.declaration.readings, test.calculation
    rows = []
    for tin in waiting_tins(model, test.readings, calculation):
        unit = reading_unit(model, tin.dry, test.project.units)
        registered = calculation.inputs.get(tin.tare)
        tare = show_reading(registered["value"], tin.tare, unit) if registered else ""
        rows.append(vars(tin) | {"place": spelt(tin.place, test.dialect), "unit": unit.symbol, "registered_tare": tare})
    return rows


def _sheet(test: LabTest) -> dict[str, Any]:
    """Return all the cells, not only the tins', so that the worksheet can take over what the list could not send."""
    units = test.project.units
    values = show_header(test, with_sources=True, units=units)
    values |= show_entries(test.declaration.readings, test.readings, units, READINGS)
    return {
        "url": reverse("test-entries", args=[test.pk]),
        "label": str(test),
        "state": {
            "version": test.version,
            "units": units,
            "values": values,
            "answer": {"findings": test.worded(test.calculation.findings), "cells": {}},
        },
    }
