"""Which of the laboratory's defined tests a row of a client's schedule asks for."""

import re
from collections.abc import Sequence

from apps.domain.calculation.definition import DefinedTest


def _words(text: str) -> str:
    """Return words between spaces, so that one phrase is found in another only as whole words."""
    return " " + " ".join(re.findall(r"\w+", text.casefold().replace("sulph", "sulf"))) + " "


def named_exactly(asked: str, definitions: Sequence[DefinedTest]) -> list[DefinedTest]:
    """Return the test of that name, or else the only one whose one result has that AGS code."""
    words = _words(asked)
    if not words.strip():
        return []
    if named := [each for each in definitions if _words(each.name) == words]:
        return named[:1]
    coded = [each for each in definitions if [_words(result.ags_code) for result in each.results] == [words]]
    return coded if len(coded) == 1 else []


def named_within(asked: str, definitions: Sequence[DefinedTest]) -> list[DefinedTest]:
    """Return each test whose name stands in the words, as two do in "pH and sulphate". The longest name is meant."""
    rest, found = _words(asked), []
    for each in sorted(definitions, key=lambda each: -len(each.name)):
        if (name := _words(each.name)).strip() and name in rest:
            rest = rest.replace(name, " | ")
            found.append(each)
    return found
