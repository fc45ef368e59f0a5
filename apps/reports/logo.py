"""The logo, the accreditation mark and signatures.

What is kept is a fresh PNG of each, so nothing else in an upload reaches a page or a PDF.
"""

import struct
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

from apps.accounts.access import ENGINEERS, MANAGERS, require_role
from apps.accounts.models import Laboratory, User
from apps.accounts.services import save_laboratory, save_signatory
from apps.core.errors import InvalidError
from apps.core.files import keep_file, read_file

MOST_LOGO_MB = 5
MOST_MEGAPIXELS = 25
# 800 × 200 pixels is the letterhead's room for it, at 450 dpi.
_REDRAW = b"""#set page(width: auto, height: 200pt, margin: 0pt, fill: none)
#let picture = image.with("/picture", height: 200pt)
#context if measure(picture()).width > 800pt { picture(width: 800pt, fit: "contain") } else { picture() }"""
_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8"
_JPEG_FRAMES = (0xC0, 0xC1, 0xC2)


def save_logo(content: bytes | None, *, actor: User) -> None:
    """Keep a PNG or JPEG as the logo, or with None have no logo."""
    require_role(actor, MANAGERS, "change the laboratory's logo")
    save_laboratory(actor=actor, logo=_kept(content, "logo", "file"))


def save_mark(content: bytes | None, *, actor: User) -> None:
    require_role(actor, MANAGERS, "change the accreditation mark")
    save_laboratory(actor=actor, mark=_kept(content, "mark", "mark_file"))


def save_signature(content: bytes | None, *, actor: User) -> None:
    """Keep the actor's own signature, or with None have none."""
    require_role(actor, ENGINEERS, "sign reports")
    save_signatory(actor, actor=actor, signature=_kept(content, "signature", "signature_file"))


def logo_svg(laboratory: Laboratory) -> str:
    return picture_svg(laboratory.logo)


def picture_svg(name: str) -> str:
    """Return a stored picture as SVG, or nothing for a blank name."""
    if not name:
        return ""
    png = read_file(name)
    size = 'width="{}" height="{}"'.format(*_size(png))
    picture = f'<image {size} href="data:image/png;base64,{b64encode(png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture}</svg>'


def _kept(content: bytes | None, name: str, field: str) -> str:
    return "" if content is None else keep_file(_redrawn(content, name, field))


def _redrawn(content: bytes, name: str, field: str) -> bytes:
    import typst

    width, height = _size(content)
    if not (width and height):
        raise InvalidError.at(field, f"The {name} must be a PNG or JPEG picture, and this file is neither.")
    if width * height > MOST_MEGAPIXELS * 10**6:
        raise InvalidError.at(field, f"A {name} may have {MOST_MEGAPIXELS} megapixels, and this is {width} × {height}.")
    with TemporaryDirectory() as folder:
        Path(folder, "picture").write_bytes(content)
        (source := Path(folder, "redraw.typ")).write_bytes(_REDRAW)
        try:
            return typst.compile(source, format="png", ppi=72, ignore_system_fonts=True)
        except typst.TypstError as error:
            raise InvalidError.at(field, "This picture is damaged. Save it again as PNG or JPEG.") from error


def _size(content: bytes) -> tuple[int, int]:
    """Read width and height from the header, before anything unpacks the picture. They are 0 for any other file."""
    if content.startswith(_PNG) and len(content) >= 24:
        return struct.unpack_from(">II", content, 16)
    at = len(_JPEG)
    while content.startswith(_JPEG) and at + 9 <= len(content) and content[at] == 0xFF:
        _, marker, length, _, height, width = struct.unpack_from(">BBHBHH", content, at)
        if marker in _JPEG_FRAMES:
            return width, height
        at += 2 + length
    return 0, 0
