"""The encodings that a text file may be in. All but UTF-16 and UTF-32 have a byte to a digit."""

import codecs

# Those that a user may choose for a file that is not Unicode.
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (old Mac)",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_as_wide(content: bytes) -> str:
    """Return the encoding that a byte-order mark names, or "" for UTF-8's or none."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), "")
