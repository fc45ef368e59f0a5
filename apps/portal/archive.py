"""Several certificates as one ZIP, written a file at a time."""

import re
from collections.abc import Iterator, Sequence
from io import RawIOBase
from typing import Any
from zipfile import ZipFile, ZipInfo

from django.utils import timezone

from apps.core.errors import RefusalError
from apps.reports.models import Report
from apps.reports.selectors import pdf_of

MOST_CERTIFICATES = 500
MOST_MB = 250
LEFT_OUT = "NOT-INCLUDED.txt"
_LONGEST_NAME = 100


def safe_name(*words: str) -> str:
    """Join words into a name that no system takes for a path, a hidden file or an option."""
    return re.sub(r"[^\w-]+", "-", "_".join(filter(None, words)))[:_LONGEST_NAME].strip("-_")


def zipped(reports: Sequence[Report]) -> Iterator[bytes]:
    """Yield the archive in pieces. Its status has been sent by then, so a note in it names what had to be left out."""
    outlet, left_out, room = _Outlet(), [], MOST_MB * 2**20
    with ZipFile(outlet, "w") as archive:  # PDFs are compressed already
        for report, name in zip(reports, _file_names(reports), strict=True):
            try:
                pdf = pdf_of(report) if room > 0 else b""
            except RefusalError:
                left_out.append(f"{report.number}: its stored file cannot be read. Please tell the laboratory.")
                continue
            room -= len(pdf)
            if room < 0 or not pdf:
                left_out.append(f"{report.number}: one ZIP holds at most {MOST_MB} MB. Download it separately.")
                continue
            archive.writestr(ZipInfo(name, timezone.localtime(report.created_at).timetuple()[:6]), pdf)
            yield outlet.take()
        if left_out:
            archive.writestr(LEFT_OUT, "\r\n".join(left_out))
    yield outlet.take()


def _file_names(reports: Sequence[Report]) -> Iterator[str]:
    """Name each file once, also where case does not count. One that no longer stands says so first."""
    taken: set[str] = set()
    for report in reports:
        mark = "" if report.state == "issued" else report.state.upper()
        name = stem = safe_name(mark, report.number, report.project.code)
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken.add(name.casefold())
        yield f"{name}.pdf"


class _Outlet(RawIOBase):
    """A file that cannot seek, and so makes `ZipFile` write strictly forwards."""

    def __init__(self) -> None:
        self.written = bytearray()

    def write(self, piece: Any) -> int:
        self.written += piece
        return len(piece)

    def take(self) -> bytes:
        piece, self.written = bytes(self.written), bytearray()
        return piece
