"""Where the sheets' own answers differ from GeoLab's, as a table to download."""

from collections.abc import Iterator

from django.http import FileResponse

from apps.core.spreadsheets import as_number, download_table

from .lines import Line
from .models import FormImport

_HEADINGS = ("File", "Form", "Sample", "Test", "Result", "Cell", "The sheet", "GeoLab", "Unit")


def download_differences(job: FormImport, file_type: str = "csv") -> FileResponse:
    """`file_type` is "csv" or "xlsx"."""
    return download_table([_HEADINGS, *_rows(job.lines)], name="Differences", format=file_type)


def _rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    for line in lines:
        for test in line["tests"]:
            for each in test["differences"]:
                about = (line["file"], line["form_name"], test["sample"], test["label"], each["label"], each["at"])
                yield (*about, as_number(each["theirs"]), as_number(each["ours"]), each["unit"])
