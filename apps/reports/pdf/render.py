"""Turning a document into PDF/A. Users' text reaches Typst as JSON data, never as source."""

import json
from dataclasses import dataclass
from pathlib import Path
from threading import local

import typst

from .blocks import Document
from .fonts import Typeface, typeface

_TEMPLATE = Path(__file__).with_name("report.typ")
_thread = local()  # a compiler serves one thread at a time


@dataclass(frozen=True)
class Rendered:
    pdf: bytes
    warnings: list[str]


def render(document: Document, *, font_folder: Path | None = None) -> Rendered:
    listing = sorted(path.name for path in font_folder.glob("*")) if font_folder else []
    face = typeface(font_folder, tuple(listing))
    missing: set[str] = set()
    warnings = []
    sections = [vars(each) | {"blocks": [b for b in each.blocks if b["items"]]} for each in document.sections]
    data = face.printable(vars(document) | {"sections": sections}, missing)
    if missing:
        shown = " ".join(f"{character} (U+{ord(character):04X})" for character in sorted(missing)[:8])
        more = f" and {len(missing) - 8} more" if len(missing) > 8 else ""
        warnings.append(
            f"A font is missing for {shown}{more}, so the report shows \ufffd there. "
            'Put a font for that script in the data folder, under "fonts", and make the report again.'
        )
    inputs = {"document": json.dumps(data | {"fonts": face.families}, ensure_ascii=False)}
    pdf = _compiler(face).compile(sys_inputs=inputs, format="pdf", pdf_standards=["a-2b"], pdf_tags=False)
    assert isinstance(pdf, bytes)
    return Rendered(pdf, warnings)


def _compiler(face: Typeface) -> typst.Compiler:
    if getattr(_thread, "face", None) is not face:
        _thread.face = face
        _thread.compiler = typst.Compiler(str(_TEMPLATE), font_paths=face.fonts, ignore_system_fonts=True)
    return _thread.compiler
