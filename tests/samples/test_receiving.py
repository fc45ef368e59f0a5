"""Receiving many samples at once."""

from datetime import date
from uuid import uuid4

import pytest

from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.domain.measures.typed_dates import day_comes_first, read_date
from apps.projects.models import Location
from apps.samples.models import Sample
from apps.samples.receiving import receive_samples


def receive(bench, *rows, **how):
    return receive_samples(project=bench.project, rows=rows, **{"actor": bench.technician} | how)


def test_rows_become_samples_with_their_locations_and_the_projects_unit(bench):
    bench.project.units = "pcf"
    known = Location.objects.create(project=bench.project, name="BH1")
    first, second, third = receive(
        bench,
        {"reference": "007", "location": "bh1", "depth_top_m": "10", "depth_base_m": "4 m", "sampled_on": "24/3/26"},
        {"reference": " ", "location": ""},
        {"reference": "8", "location": "TP 2", "depth_top_m": 1.5, "sampled_on": "2/3/26"},
        {"reference": "9", "location": "tp 2"},
    )
    assert (first.reference, first.location, first.depth_top_m, first.depth_base_m) == ("007", known, 3.048, 4)
    assert (second.depth_top_m, second.sampled_on) == (1.5, date(2026, 3, 2))
    assert second.location == third.location == Location.objects.get(name="TP 2")
    assert [each.lab_number[-2:] for each in (first, second, third)] == ["02", "03", "04"]


def test_every_fault_is_named_at_its_cell_and_nothing_is_written(bench):
    with pytest.raises(InvalidError) as refusal:
        receive(
            bench,
            {"reference": "good", "location": "new"},
            {"depth_top_m": "1,250", "sampled_on": "3/4/2026"},
            {"reference": "either order", "sampled_on": "3/24/2026", "received_on": "25/3/2026"},
            {"reference": "x" * 101, "depth_top_m": "3", "depth_base_m": "2", "remarks": "\0", "colour": "red"},
        )
    faults = {field.removeprefix("rows."): message for field, _, message in refusal.value.faults}
    assert set(faults) == {
        *("1.reference", "1.depth_top_m", "1.sampled_on"),
        *("3.reference", "3.depth_base_m", "3.remarks", "3.colour"),
    }
    assert "4 Mar 2026 or 3 Apr 2026" in faults["1.sampled_on"]
    assert (Sample.objects.count(), Location.objects.count()) == (1, 0)


def test_a_client_receives_nothing(bench):
    with pytest.raises(ForbiddenError):
        receive(bench, {"reference": "1"}, actor=bench.client)
    assert Sample.objects.count() == 1


def test_a_list_sent_twice_adds_nothing_and_a_changed_one_is_refused(bench):
    key, row = uuid4(), {"reference": "1", "location": "BH1", "depth_top_m": "2"}
    assert receive(bench, row, key=key) == receive(bench, row, key=key)
    with pytest.raises(ConflictError, match="already received"):
        receive(bench, row, {"reference": "2"}, key=key)
    assert Sample.objects.count() == 2


def test_the_queries_do_not_grow_with_the_rows(bench, django_assert_max_num_queries):
    with django_assert_max_num_queries(12):
        receive(bench, *({"reference": str(row), "location": f"BH{row}"} for row in range(60)))


@pytest.mark.parametrize("text", ["2026-03-24", "24 Mar 2026", "24-Mar-26", "24.03.2026", "24/03/2026", "3/24/26"])
def test_a_date_with_one_reading_is_understood(text):
    assert read_date(text) == date(2026, 3, 24)


def test_dates_that_disagree_settle_no_order():
    assert day_comes_first(["24/3/26", "3/24/26"]) is None
    assert day_comes_first(["1/2/26", "3/24/26"]) is False
