"""GeoLab is written in British English. This puts its own words into the dialect of a family of standards.

An ASTM or AASHTO job has molds, tares, moisture content and No. 200. The others have moulds, tins and 63 µm.
What is stored, and what the REST API names, is never respelt: only what a person is shown.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from .rounding import plain
from .sieve_sizes import sieve_name

US_STANDARDS = ("astm", "aashto")
_STEMS = {
    "mould": "mold",
    "authoris": "authoriz",
    "standardis": "standardiz",
    "licence": "license",
    "centre": "center",
    "metre": "meter",
    "litre": "liter",
    "colour": "color",
    "neighbour": "neighbor",
    "judgement": "judgment",
    "water content": "moisture content",
    "water (%)": "moisture (%)",
    "bulk density": "wet density",
    "bulk unit weight": "wet unit weight",
    "bulk and dry density": "wet and dry density",
}
_WORDS = {"the tin gives": "the weighings give", "the tin's value": "the weighed value", "tins": "tares", "tin": "tare"}
_TIN_AS_LABEL = ("Tin", "Tare no.")  # "Tare" alone is its mass
# A size is a sieve only beside these words. Elsewhere it may be a depth, or a grain's diameter.
_SIEVE = r"(?:(?<=passing )|(?<=passes )|(?<=sieving at )|(?<=retained on )|(?=[\d.]+ [mµ]m sieve))(?<![\d.])"
_SIEVE += r"(?P<size>\d+(?:\.\d+)?) (?P<unit>[mµ]m)\b"
_BRITISH = re.compile(
    rf"{_SIEVE}|{'|'.join(map(re.escape, _STEMS))}|(?<![\w-])(?:{'|'.join(_WORDS)})(?![\w-])", re.IGNORECASE
)
_SIEVES = re.compile(_SIEVE, re.IGNORECASE)
_QUOTED = re.compile(r'(?<!\w)"[^"]*"')
_US_FINEST_MM = 0.075


def spelt(words: str, standard: str, typed: Iterable[str] = ()) -> str:
    """Return GeoLab's own `words` as a job under `standard` says them: "Mold volume" for "Mould volume".

    What stands in quotes stays as it is. So does any of `typed`, a user's own text within `words`.
    """
    us = standard in US_STANDARDS
    if not standard or isinstance(words, Verbatim) or (respelt := _own_words(words, us)) == words:
        return words
    pattern = _BRITISH if us else _SIEVES
    theirs = [text for text in typed if pattern.search(text)]
    return _respell(words, us, theirs) if theirs else respelt


def us_spelt(words: str, typed: Iterable[str] = ()) -> str:
    return spelt(words, US_STANDARDS[0], typed)


class Verbatim(str):
    """A user's own label where one of GeoLab's usually stands. It is never respelt: this "Tin" is the metal."""

    __slots__ = ()


def dialect_of(project_standard: str, test_standard: str) -> str:
    """Return the standard in whose words a test is shown. A US method keeps its own terms on any project."""
    return project_standard if project_standard in US_STANDARDS else test_standard


@lru_cache(maxsize=8192)
def _own_words(words: str, us: bool) -> str:
    """Cached, because a worksheet asks for the same labels at every keystroke."""
    return _respell(words, us, ())


def _respell(words: str, us: bool, typed: Iterable[str]) -> str:
    kept = [found.span() for found in _QUOTED.finditer(words)]
    kept += [found.span() for text in typed for found in re.finditer(re.escape(text.strip()), words, re.IGNORECASE)]

    def respelt(found: re.Match[str]) -> str:
        if any(start <= found.start() and found.end() <= end for start, end in kept):
            return found[0]
        if found["size"]:
            size_mm = float(found["size"]) / (1000 if found["unit"] == "µm" else 1)
            name = _sieve_called(size_mm, us) or found[0]
            return name.removesuffix(".") if words.startswith(".", found.end()) else name  # "in." can end a sentence
        if found[0] == _TIN_AS_LABEL[0] and found.end() == len(words):
            return _TIN_AS_LABEL[1]
        word = (_STEMS | _WORDS).get(found[0].lower(), found[0])
        return word.capitalize() if found[0][0].isupper() else word

    return (_BRITISH if us else _SIEVES).sub(respelt, words)


def _sieve_called(size_mm: float, us: bool) -> str | None:
    if us:
        return sieve_name(size_mm) if size_mm >= _US_FINEST_MM else None
    return f"{plain(size_mm * 1000)} µm" if size_mm < 1 else None
