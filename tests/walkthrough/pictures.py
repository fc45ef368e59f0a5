"""The manual's pictures. The first day makes them when GEOLAB_PICTURES names the manual's folder."""

import io
import os
from pathlib import Path

from PIL import Image

from apps.reports.page_pictures import page_picture

FOLDER = os.environ.get("GEOLAB_PICTURES")
PAGE_WIDTH, PDF_WIDTH = 1280, 820


def of_page(page, name, *, height):
    if not FOLDER:
        return
    own = page.viewport_size
    page.set_viewport_size({"width": PAGE_WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_timeout(4000)  # for the charts to be drawn at this size
    _keep(Image.open(io.BytesIO(page.screenshot())), name)
    page.set_viewport_size(own)


def of_pdf(pdf, name):
    if FOLDER:
        first_page = Image.open(io.BytesIO(page_picture(pdf, 1)))
        first_page.thumbnail((PDF_WIDTH, first_page.height), Image.Resampling.LANCZOS)
        _keep(first_page, name)


def keep_as_sample(pdf):
    if FOLDER:
        Path(FOLDER, "sample-report.pdf").write_bytes(pdf)


def _keep(picture, name):
    """A palette makes the file a third of the size."""
    path = Path(FOLDER, "images", f"{name}.png")
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)
