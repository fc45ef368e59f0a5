"""From a file's bytes to its lines, and from a line to its fields, however they were saved."""

import codecs
import csv
import re
from collections.abc import Iterator

from apps.core.encodings import marked_as_wide
from apps.core.jobs import JobError

from ..findings import Findings

MOST_LINES = 1_500_000
LONGEST_ROW = 100_000
_FOREIGN = {
    b"PK\x03\x04": "a ZIP archive or an Excel workbook",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<?xml": "XML",
}
_CONTROLS = bytes([*range(9), 11, 12, *range(14, 32), 127])
_MISTYPED_SEPARATOR = re.compile(r'" ?[,.] ?"|",(?=\d)|(?<=\d),"')


def not_ags(cause: str) -> JobError:
    return JobError(f"This is not an AGS file: {cause}. Lists in CSV or XLSX are imported as spreadsheets.")


def lines_of(content: bytes, findings: Findings) -> Iterator[tuple[int, str]]:
    """Yield each line with its number."""
    if foreign := next((what for start, what in _FOREIGN.items() if content.startswith(start)), None):
        raise not_ags(f"it is {foreign}")
    content = _as_single_bytes(content, findings)
    if not content.strip():
        raise JobError("The file is empty.")
    if content.count(b"\n") + content.count(b"\r") - content.count(b"\r\n") > MOST_LINES:
        raise JobError(f"An AGS file may hold at most {MOST_LINES:,} lines.")
    has_controls = len(content.translate(None, _CONTROLS)) < len(content)
    for number, line in enumerate(content.splitlines(), 1):
        if has_controls and len(clean := line.translate(None, _CONTROLS)) < len(line):
            findings.inform("control_character", "Control characters, which are not text, were removed.", number)
            line = clean
        try:
            yield number, line.decode().lstrip("\ufeff")  # files joined end to end have a mark in the middle
        except UnicodeDecodeError:
            findings.inform("encoding", "Neither ASCII nor UTF-8, so read as Windows-1252. Check its symbols.", number)
            yield number, line.decode("cp1252", "replace")


def _as_single_bytes(content: bytes, findings: Findings) -> bytes:
    wide = marked_as_wide(content)
    if not wide and (head := content[:16]).count(0) == 8:
        wide = "utf-16-le" if head[0] else "utf-16-be"
    if wide:
        findings.inform("encoding", f"The file is in {wide.upper()}, where AGS asks for ASCII.", 1)
        return content.decode(wide, "replace").encode()
    if content.startswith(codecs.BOM_UTF8):
        findings.inform("encoding", "The file starts with a byte-order mark, which was skipped.", 1)
    return content.removeprefix(codecs.BOM_UTF8)


def split(text: str, separator: str, wanted: int = 0) -> tuple[list[str], bool]:
    """Return a row's fields, and whether its quotes were in order. Of several readings, `wanted` fields wins."""
    between = text[1:-1].split(f'"{separator}"')
    enclosed = text[:1] == '"' == text[-1]
    if enclosed and text.count('"') == 2 * len(between) and '"' not in "".join(between):
        return between, True
    try:
        [proper] = csv.reader([text], delimiter=separator, strict=True, skipinitialspace=True)
    except (csv.Error, ValueError):
        proper = []
    if proper and (wanted in (0, len(proper)) or '"' not in text or text.endswith(separator)):
        return proper, True
    inner = text.rstrip(separator).removeprefix('"').removesuffix('"')
    guesses = [inner.split(f'"{separator}"'), _MISTYPED_SEPARATOR.split(inner)]
    fitting = next((fields for fields in guesses if len(fields) == wanted), None)
    if proper and not fitting:
        return proper, True
    return [field.replace('""', '"') for field in fitting or guesses[0]], False
