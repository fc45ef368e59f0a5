"""Telling UTF-16 and UTF-32 from the encodings that have a byte to a digit."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_as_wide(content: bytes) -> str:
    """Return the encoding that a byte-order mark names, or "" for UTF-8's or none."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), "")
