"""GeoLab is written in British English. This respells its own words for a US job."""

import re
from collections.abc import Iterable

US_STANDARDS = ("astm", "aashto")
_STEMS = {
    "mould": "mold",
    "authoris": "authoriz",
    "licence": "license",
    "centre": "center",
    "metre": "meter",
    "litre": "liter",
    "colour": "color",
    "neighbour": "neighbor",
    "judgement": "judgment",
}
_WORDS = {"+ tin": "+ tare", "Tin": "Tare no.", "tins": "tares", "tin": "tare", "Passing 425 µm": "Passing No. 40"}
_BRITISH = re.compile(rf"(?i:{'|'.join(_STEMS)})|\+ tin\b|\bTin$|\btins?\b|Passing 425 µm")


def us_spelt(words: str, typed: Iterable[str] = ()) -> str:
    """Return "Mold volume" for "Mould volume". Any of `typed`, a user's own text within `words`, stays as it is."""
    if not _BRITISH.search(words):
        return words
    kept = [found.span() for text in typed if text for found in re.finditer(re.escape(text), words)]

    def respelt(found: re.Match[str]) -> str:
        if any(start <= found.start() and found.end() <= end for start, end in kept):
            return found[0]
        if found[0] in _WORDS:
            return _WORDS[found[0]]
        stem = _STEMS[found[0].lower()]
        return stem.capitalize() if found[0][0].isupper() else stem

    return _BRITISH.sub(respelt, words)
