"""Turning a document into PDF/A. Users' text reaches Typst as JSON data, never as source."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from threading import local
from typing import Any

import typst

from .binding import Binder, parts_of
from .blocks import Document, Section, respelt
from .fonts import Typeface, typeface

_TEMPLATE = Path(__file__).with_name("report.typ")
_MOST_CHARACTERS_NAMED = 8
_thread = local()  # a compiler serves one thread at a time


@dataclass(frozen=True)
class Rendered:
    pdf: bytes
    warnings: list[str]


def render(document: Document, *, font_folder: Path | None = None) -> Rendered:
    """Typst keeps all that it lays out in memory, so a long document is laid out in parts and then bound."""
    listing = sorted(path.name for path in font_folder.glob("*")) if font_folder else []
    face = typeface(font_folder, tuple(listing))
    missing: set[str] = set()

    def lay_out(**part: Any) -> bytes:
        blank = {"sections": [], "contents": [], "folios": [], "numbered": False, "ends": False}
        signed = {"signatory": document.signatory and vars(document.signatory)}
        data = vars(document) | signed | blank | part | {"fonts": face.families}
        inputs = {"document": face.as_json(data, missing)}
        pdf = _compiler(face).compile(sys_inputs=inputs, format="pdf", pdf_standards=["a-2b"], pdf_tags=False)
        assert isinstance(pdf, bytes)
        return pdf

    binder = Binder()
    for sections, ends in parts_of(_sections(document)):
        whole = ends and not (binder.parts or document.cover)
        pdf = lay_out(sections=[vars(each) | {"weighings": None} for each in sections], ends=ends, numbered=whole)
        if whole:
            return Rendered(pdf, _warnings(missing))
        binder.add(pdf)
    if document.cover:
        binder.open_with(lay_out(contents=binder.contents))
    return Rendered(binder.bound(lay_out(folios=binder.orientations())), _warnings(missing))


def _sections(document: Document) -> Iterator[Section]:
    for section in document.sections:
        pages = [replace(section, overleaf=[])]
        if section.overleaf:
            pages.append(replace(pages[0], blocks=section.overleaf, continued=True, signatures=[]))
        if document.weighings and section.weighings:
            readings = section.weighings()
            if any(block["items"] for block in readings):
                pages.append(replace(pages[0], blocks=readings, continued=True, signatures=[]))
        for page in pages:
            yield replace(page, blocks=list(map(respelt, page.blocks))) if document.us_spelling else page


def _warnings(missing: set[str]) -> list[str]:
    if not missing:
        return []
    shown = " ".join(f"{each} (U+{ord(each):04X})" for each in sorted(missing)[:_MOST_CHARACTERS_NAMED])
    more = f" and {others} more" if (others := len(missing) - _MOST_CHARACTERS_NAMED) > 0 else ""
    return [
        f"A font is missing for {shown}{more}, so the report shows \ufffd there. "
        'Put a font for that script in the data folder, under "fonts", and make the report again.'
    ]


def _compiler(face: Typeface) -> typst.Compiler:
    if getattr(_thread, "face", None) is not face:
        _thread.face = face
        _thread.compiler = typst.Compiler(str(_TEMPLATE), font_paths=face.fonts, ignore_system_fonts=True)
    return _thread.compiler
