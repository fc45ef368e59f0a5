"""Reading a PDF as its recipient would."""

from io import BytesIO

from pypdf import PdfReader


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))
