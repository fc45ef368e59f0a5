"""The formats that a project can be exported in."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.module_loading import import_string

from apps.core.jobs import Job
from apps.core.spreadsheets import CONTENT_TYPES


@dataclass(frozen=True)
class Format:
    label: str
    suffix: str
    content_type: str
    writer: str  # named, not imported: only the worker needs its libraries

    def write(self, export: Job, progress: Callable[[int], None]) -> bytes:
        """Return the file. A writer keeps to what `export.created_by` may see, and may set `export.findings`."""
        content: bytes = import_string(self.writer)(export, progress)
        return content


FORMATS = {
    "ags4": Format("AGS4", "ags", "text/plain; charset=us-ascii", "apps.exchange.ags.exporting.write"),
    "diggs": Format("DIGGS", "xml", "application/xml", "apps.exchange.diggs.document.write"),
    "xlsx": Format("XLSX", "xlsx", CONTENT_TYPES["xlsx"], "apps.exchange.tables.export.write_workbook"),
    "csv": Format("CSV", "csv", CONTENT_TYPES["csv"], "apps.exchange.tables.export.write_table"),
}
