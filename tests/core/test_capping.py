"""A body with any number of faults gets a short answer."""

import pytest

from apps.core.capping import capped
from apps.core.errors import InvalidError

UNKNOWN = {f"k{number}": 1 for number in range(70_000)}


def details(refusal):
    return [each["detail"] for each in refusal["errors"]]


def test_unknown_fields_are_counted_after_the_first_hundred(day):
    refusal = day.technician(400, "post", "samples/", **UNKNOWN)
    assert details(refusal) == ["There is no such field."] * 100 + ["… and 69,900 more."]
    assert refusal["errors"][0] == {"attr": "k0", "code": "unknown_field", "detail": "There is no such field."}


def test_so_are_unknown_rules_and_readings(day):
    rules = day.engineer(400, "post", "specifications/", project=day.project["id"], material="Fill", rules=UNKNOWN)
    assert details(rules)[100:] == ["… and 69,900 more."]
    readings = details(day.draft(readings=dict(list(UNKNOWN.items())[:2000]), status=400))
    assert readings[-1] == f"… and {2000 - len(readings[:-1]):,} more."
    assert len(readings) <= 101


def test_so_are_the_faults_of_a_lists_entries(day):
    refusal = day.engineer(400, "post", "reports/", tests=["x"] * 3000)
    assert [each["attr"] for each in refusal["errors"][:100]] == [f"tests.{number}" for number in range(100)]
    assert details(refusal)[100:] == ["… and 2,900 more."]


def test_a_list_or_map_that_is_too_long_is_refused_before_its_entries_are_checked(day):
    assert details(day.engineer(400, "post", "reports/", tests=["x"] * 5001)) == ["Give at most 5,000 entries."]
    assert details(day.draft(uses=UNKNOWN, status=400)) == ["Give at most 1,000 entries."]


@pytest.mark.parametrize(("count", "last"), [(100, "Fault 99."), (101, "Fault 100."), (102, "… and 2 more.")])
def test_a_refusal_keeps_its_count_when_capped_twice(count, last):
    once = capped(((None, "invalid", f"Fault {number}.") for number in range(count)), count)
    assert str(InvalidError(once)).endswith(last)
