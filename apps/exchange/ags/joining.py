"""Making one test of the rows that a file gives to each of its specimens."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .groups import GROUPS
from .results import Result
from .values import comparable


def parts_of(record: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a stored test as one record for each of its rows in the group."""
    return [record, *record.get("more", ())]


def keys_of(group: str, row: Mapping[str, str]) -> tuple[float | str, ...]:
    return tuple(comparable(row.get(key, "")) for key in GROUPS[group].keys)


def joined(results: list[Result]) -> list[Result]:
    """Return the tests among one sample's results, which have been read."""
    tests: list[Result] = []
    for result in results:
        if result.form.joined_by and (test := next((each for each in tests if _belongs(result, each)), None)):
            test.more.append(result)
        else:
            tests.append(result)
    return tests


def _belongs(result: Result, test: Result) -> bool:
    """A blank differs from nothing, as some files give the envelope in the first row only."""
    name = f"{result.group}_XTST"
    if (result.group, result.row.get(name)) != (test.group, test.row.get(name)):
        return False
    if len(result.points) > 1 or (result.points and len(test.points) > 1):  # either is a whole test already
        return False
    known = test.whole_row
    given = (heading for heading in result.form.joined_by if heading in result.row and heading in known)
    return all(_same(result.row[heading], known[heading]) for heading in given)


def _same(first: str, second: str) -> bool:
    return comparable(first.casefold()) == comparable(second.casefold())


def with_earlier_specimens(result: Result, record: dict[str, Any]) -> Result:
    """Return the test with those of its stored specimens that the file does not give again, each in its old place."""
    if not result.form.joined_by:
        return result
    given, parts = [replace(result, more=[]), *result.more], []
    for part in parts_of(record):
        keys = keys_of(result.group, part["row"])
        again = [index for index, each in enumerate(given) if keys_of(each.group, each.row) == keys]
        if again:
            parts.append(given.pop(again[0]))
        elif _belongs(kept := Result(result.group, result.source, row=part["row"], points=part["points"]), result):
            parts.append(kept)
    first, *more = *parts, *given
    return replace(first, more=more)
