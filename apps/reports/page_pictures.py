"""A PDF's pages as pictures, because a phone's browser shows no PDF within a page."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

PIXELS_PER_INCH = 150
_SOURCE = """
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#image("report.pdf", page: int(sys.inputs.page))
"""


def page_count(pdf: bytes) -> int:
    from pypdf import PdfReader

    return len(PdfReader(BytesIO(pdf)).pages)


def page_picture(pdf: bytes, number: int) -> bytes:
    """Return a page as PNG. They count from 1."""
    import typst

    with TemporaryDirectory() as folder:  # Typst takes a picture only from a file
        source = Path(folder, "page.typ")
        source.write_text(_SOURCE)
        Path(folder, "report.pdf").write_bytes(pdf)
        inputs = {"page": str(number)}
        return typst.compile(source, format="png", ppi=PIXELS_PER_INCH, sys_inputs=inputs, ignore_system_fonts=True)
