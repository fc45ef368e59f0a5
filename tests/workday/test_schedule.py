"""The schedule, and what is printed from it."""

from datetime import date
from uuid import uuid4

import pytest
from django.urls import reverse
from django.utils.html import escape

from apps.domain.calculation.fields import reading_specs
from apps.domain.measures.spelling import us_spelt
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.samples.receiving import receive_samples
from tests.support.story import TIN, step


@pytest.fixture
def delivery(bench):
    rows = [{"reference": f"<i>{number}", "location": "BH1", "depth_top_m": number} for number in range(3)]
    return receive_samples(project=bench.project, rows=rows, actor=bench.technician)


@pytest.fixture
def plan(bench, client):
    def plan(*ticks, **fields):
        client.force_login(bench.engineer)
        tests = [f"{getattr(sample, 'pk', sample)} {kind}" for sample, kind in ticks]
        return client.post(reverse("schedule", args=[bench.project.pk]), {"tests": tests, **fields})

    return plan


def test_ticks_become_tests_with_the_last_set_up_once(bench, delivery, plan):
    bench.new("atterberg", readings={"method": "cone_80g", "liquid_limit_trials": [{"penetration_mm": 15}]})
    for _ in range(2):
        plan(*((sample, "atterberg") for sample in delivery[:2]), assignee=bench.technician.pk, due_on="2030-01-02")
    made = LabTest.objects.filter(sample__in=delivery).values_list(
        "status", "readings", "assignee", "due_on", "version"
    )
    assert list(made) == [("scheduled", {"method": "cone_80g"}, bench.technician.pk, date(2030, 1, 2), 1)] * 2


def test_tests_that_are_scheduled_together_are_numbered_from_the_oldest_sample(delivery, plan):
    plan(*((sample, "sand_cone") for sample in reversed(delivery)))
    assert [sample.tests.get().number for sample in delivery] == ["FD-1", "FD-2", "FD-3"]


def test_an_open_test_takes_a_new_plan_and_keeps_the_rest(bench, plan):
    impossible = {"trials": [{"wet_g": 1, "dry_g": 2}]}
    test = bench.new("water_content", readings=impossible, lenient=True, due_on=date(2030, 1, 2))
    for choice, assignee in ((bench.engineer.pk, bench.engineer), ("nobody", None)):
        plan((test.sample, test.kind), assignee=choice)
        test = LabTest.objects.get()
        assert (test.assignee, test.due_on, test.readings) == (assignee, date(2030, 1, 2), impossible)


def test_a_refusal_schedules_nothing_and_keeps_the_ticks(bench, delivery, plan):
    done = step("submit", bench.new("water_content", readings=TIN), bench.technician)
    good = (delivery[0], "sieve")
    for reply, cause in (
        (plan(good, (done.sample, done.kind)), "submitted by now"),
        (plan(good, (uuid4(), "sieve")), "not of this project"),
        (plan(good, (delivery[1], "triaxial")), "The kinds of test are"),
        (plan(good, ("x", "sieve")), "not a test of the schedule"),
        (plan(good, assignee=bench.client.pk), "valid choice"),
        (plan(good, due_on="soon"), "valid date"),
    ):
        assert cause in reply.text
        assert reply.text.count(" checked>") == 1
    assert LabTest.objects.count() == 1


def test_labels_are_laid_out_for_a_delivery(bench, delivery, get):
    ends = {"first": delivery[1].lab_number, "last": delivery[2].lab_number}
    page = get(bench.technician, "labels", bench.project.pk, copies=2, used=19, **ends)
    first, second = ([label and label["sample"] for label in sheet] for sheet in page.context["pages"])
    assert (first, second) == ([None] * 19 + [delivery[1]] * 2, [delivery[2]] * 2)
    assert "<i>" not in page.text
    assert "pages" not in get(bench.technician, "labels", bench.project.pk, copies=11).context
    assert get(bench.technician, "labels", bench.project.pk, first="\0").status_code == 404


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if not kind.defined_as])
def test_a_blank_sheet_asks_for_each_reading(bench, get, kind):
    for asked in ({}, {"rare": "on"}):
        page = get(bench.technician, "bench-sheets", kind=kind, standard="none", method="none", **asked).text
        for spec in reading_specs(KINDS[kind].readings).values():
            label = spec.row_label or spec.label  # each specimen has a panel under its own name
            worded = escape(label) in page or escape(us_spelt(label)) in page
            assert worded or (spec.more and not asked) or spec.when or spec.engineer


def test_a_sheet_follows_the_method_the_units_and_the_set_up(bench, get):
    cone = get(bench.technician, "bench-sheets", kind="atterberg", method="cone_80g").text
    assert "Penetration (mm)" in cone
    assert "Blows" not in cone
    assert "(lb)" in get(bench.technician, "bench-sheets", kind="proctor", units="pcf").text
    test = bench.new("sieve", readings={"sieves": [{"size_mm": "No. 200"}]})
    page = get(bench.technician, "bench-sheet", test.pk).text
    assert all(words in page for words in ("<td>No. 200</td>", test.sample.lab_number, 'class="qr"'))
