"""Dividing a long document into parts that are laid out alone, and binding their PDFs into one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from io import BytesIO
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject

from .blocks import Block, Section

# Typst's memory follows the number of cells. A chart weighs about as much as this many.
_CELLS_IN_CHART = 150
MOST_CELLS_IN_PART = 3000  # Typst also keeps what it worked out for the last ten parts
MOST_ROWS_IN_PART = 400
_PAGE_LINK = "page:"  # how report.typ links a line of the contents to a page of another part


def parts_of(sections: Iterable[Section]) -> Iterator[tuple[list[Section], bool]]:
    """Yield runs of sections, each with whether it is the last. Only one run is held at a time."""
    part: list[Section] = []
    cells = 0
    for section in (piece for whole in sections for piece in _pieces(whole)):
        own = sum(map(_cells, section.blocks))
        if part and cells + own > MOST_CELLS_IN_PART:
            yield part, False
            part, cells = [], 0
        part.append(section)
        cells += own
    yield part, True


def _cells(block: Block) -> int:
    if block["type"] == "abreast":
        return sum(map(_cells, block["items"]))
    each = _CELLS_IN_CHART if block["type"] in ("charts", "filling", "gallery") else len(block["items"][0])
    return each * len(block["items"])


def _pieces(section: Section) -> Iterator[Section]:
    """Leave out empty blocks, and carry a very long one on in further sections."""
    blocks: list[Block] = []
    for block in section.blocks:
        for start in range(0, len(block["items"]), MOST_ROWS_IN_PART):
            if start:
                yield replace(section, blocks=blocks, signatures=[])
                section, blocks = replace(section, continued=True), []
            blocks.append(block | {"items": block["items"][start : start + MOST_ROWS_IN_PART]})
    yield replace(section, blocks=blocks)


class Binder:
    """Every part is PDF/A-2b with the same title and colour profile, and the whole declares what its first does."""

    def __init__(self) -> None:
        self.writer = PdfWriter()
        self.parts = 0
        self.contents: list[tuple[str, int]] = []  # each section's line and first page, not counting the front
        self._front = 0

    def add(self, pdf: bytes) -> None:
        reader, before = PdfReader(BytesIO(pdf)), len(self.writer.pages)
        marks: Any = reader.outline
        self.contents += [(str(m.title), before + (reader.get_destination_page_number(m) or 0) + 1) for m in marks]
        for page in reader.pages:
            self.writer.add_page(page)
        if not self.parts:
            self._declare_as(reader)
        self.writer.reset_translation(reader)  # or the writer would keep each part alive
        self.parts += 1

    def open_with(self, pdf: bytes) -> None:
        """Put the cover and contents first, and point their links at the pages."""
        front = PdfReader(BytesIO(pdf)).pages
        self._front = len(front)
        for page in [self.writer.insert_page(page, index) for index, page in enumerate(front)]:
            for link in (each.get_object() for each in page.get("/Annots", ())):
                number = int(link.pop("/A").get_object()["/URI"].removeprefix(_PAGE_LINK))
                target = self.writer.pages[self._front + number - 1].indirect_reference
                link[NameObject("/Dest")] = ArrayObject([target, NameObject("/Fit")])

    def orientations(self) -> list[bool]:
        """Return whether each page is wide."""
        return [page.mediabox.width > page.mediabox.height for page in self.writer.pages]

    def bound(self, folios: bytes) -> bytes:
        """`folios` has a page for each of ours, blank but for its number, which only now is known."""
        numbers = PdfReader(BytesIO(folios)).pages
        around = [self._copy(numbers[0]["/Contents"], data) for data in (b"q\n", b"\nQ /Folio Do\n")]
        for page, folio in zip(self.writer.pages, numbers, strict=True):
            self._stamp(page, folio, *around)
        for title, number in self.contents:
            self.writer.add_outline_item(title=title, page_number=self._front + number - 1)
        self.writer.generate_file_identifiers()
        self.writer.write(file := BytesIO())
        return file.getvalue()

    def _declare_as(self, reader: PdfReader) -> None:
        own: Any = reader.root_object
        self.writer.pdf_header = reader.pdf_header
        self.writer.metadata = reader.metadata
        for name in ("/OutputIntents", "/Lang", "/ViewerPreferences"):
            if name in own:
                self.writer.root_object[NameObject(name)] = own.raw_get(name).clone(self.writer)
        described = re.sub(rb"<xmpTPg:NPages>\d+</xmpTPg:NPages>", b"", own["/Metadata"].get_data())
        self.writer.root_object[NameObject("/Metadata")] = self._copy(own["/Metadata"], described)

    def _stamp(self, page: Any, folio: Any, before: Any, after: Any) -> None:
        """Draw `folio` over `page` as a form. pypdf's own merge parses both pages, which is slower than Typst."""
        form = folio["/Contents"].clone(self.writer, force_duplicate=True)
        form[NameObject("/Subtype")] = NameObject("/Form")
        form[NameObject("/BBox")] = page.mediabox
        form[NameObject("/Resources")] = folio["/Resources"].clone(self.writer)
        resources = page[NameObject("/Resources")] = DictionaryObject(page["/Resources"])
        forms: Any = resources.get("/XObject", DictionaryObject()).get_object()
        resources[NameObject("/XObject")] = DictionaryObject({**forms, NameObject("/Folio"): form.indirect_reference})
        page[NameObject("/Contents")] = ArrayObject([before, page.raw_get("/Contents"), after])

    def _copy(self, stream: Any, data: bytes) -> Any:
        """Add a stream like `stream` that holds `data`. Cloning is pypdf's only public way to add an object."""
        copy = stream.clone(self.writer, force_duplicate=True)
        copy.set_data(data)
        return copy.indirect_reference
