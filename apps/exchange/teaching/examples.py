"""The file that a form is being taught on. It waits in the file store, and a signed token in the address names it."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Literal
from urllib.parse import urlencode

from django.core import signing
from django.urls import reverse

from apps.core.errors import NotFoundError, RefusalError
from apps.core.files import keep_file, read_file
from apps.core.uploads import tidy_file_name
from apps.domain.menus import Menu
from apps.projects.models import Project

from ..forms import recognising
from ..forms.models import TaughtForm
from ..forms.reading import open_pages
from ..forms.selectors import forms_in_use
from ..sheets.grid import Grid
from ..sheets.report import Report
from ..tables.reading.sure import sure_cells

Origin = Literal["", "test", "list", "files"]  # the page to go back to: a worksheet, a list import, or that of many

_SALT = "teaching"


@dataclass(frozen=True)
class Example:
    file: str  # its name in the file store
    name: str
    kind: str
    form: str = ""  # the id of the form that is being corrected
    standard: str = "astm"
    units: str = "mg_m3"
    origin: Origin = ""
    origin_id: str = ""

    @classmethod
    def named_by(cls, token: str) -> "Example":
        try:
            return cls(**signing.Signer(salt=_SALT).unsign_object(token))
        except signing.BadSignature:
            raise NotFoundError("This address names no example. Choose the file again, under Taught forms.") from None

    @property
    def query(self) -> str:
        return urlencode({"example": signing.Signer(salt=_SALT).sign_object(asdict(self), compress=True)})

    def address(self, route: str = "teach") -> str:
        return f"{reverse(route)}?{self.query}"

    @cached_property
    def content(self) -> bytes:
        return read_file(self.file)

    @cached_property
    def grids(self) -> list[Grid]:
        return grids_of(self.content)


def grids_of(content: bytes) -> list[Grid]:
    return [page.grid for page in open_pages(content, Report())]


def can_be_taught(content: bytes) -> bool:
    try:
        return bool(grids_of(content))
    except RefusalError:
        return False


def example_in(project: Project | None, file: str, name: str, kind: str, form: TaughtForm | None) -> Example:
    """The project only decides the standard and the units in which the example's results are shown."""
    example = Example(file, tidy_file_name(name), kind, str(form.pk) if form else "")
    return replace(example, standard=project.standard, units=project.units) if project else example


def keep_example(
    content: bytes, name: str, kind: str, form: TaughtForm | None = None, project: Project | None = None
) -> Example:
    """Refuses a file that cannot be opened, and then stores nothing."""
    grids_of(content)
    return example_in(project, keep_file(content), name, kind, form)


def carried_example(
    content: bytes, name: str, kind: str, project: Project, origin: Origin, origin_id: object
) -> Example:
    """Keep a file that another page could not read well. If it is like a taught form, that form is to be corrected."""
    reading = recognising.read_file(content, forms_in_use(kind))
    form = reading.form if reading else None
    example = keep_example(content, name, form.kind if form else kind or _likeliest_kind(content), form, project)
    return replace(example, origin=origin, origin_id=str(origin_id))


def _likeliest_kind(content: bytes) -> str:
    return max(Menu(()).main, key=lambda kind: len(sure_cells(content, kind).cells)).name
