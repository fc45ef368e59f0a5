"""How an XLSX sheet looks: its columns' widths, and each cell's font, fill, borders and number format.

None of it bears on what is read, so a part that is odd or very large only leaves the sheet plain.
"""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..sheets.grid import column_letter, tidy
from .number_formats import BUILT_IN

_MOST_BYTES_IN_PART = 4 * 2**20
_PIXELS_PER_CHARACTER = 7
_COLOUR = re.compile(r"[0-9A-Fa-f]{6}")
_THEME_COLOURS = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)))
_ALIGNMENTS = {"left": "left", "center": "center", "centerContinuous": "center", "right": "right"}


@dataclass(frozen=True)
class Style:
    bold: bool = False
    italic: bool = False
    large: bool = False
    wrap: bool = False
    align: str = ""
    fill: str = ""  # such as "#ffe699"
    borders: tuple[str, ...] = ()  # of top, right, bottom and left
    number_format: str = ""


@dataclass
class Looks:
    """Rows and columns count from 0."""

    widths: dict[int, int] = field(default_factory=dict)  # in pixels
    styles: dict[tuple[int, int], Style] = field(default_factory=dict)


def looks_of(content: bytes, sheet_name: str, rows: int, columns: int) -> Looks:
    """Return the looks of the sheet's first rows and columns. Any other kind of file has none."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            sheet = _part(archive, _file_of_sheet(archive, sheet_name))
            styles = _styles(_part(archive, "xl/styles.xml"), _theme(archive))
        return Looks(_widths(sheet, columns), _styles_of_cells(sheet, styles, rows, columns))
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, ValueError, LookupError, OverflowError, RuntimeError):
        return Looks()


def _refuse_doctype(*_: object) -> None:
    raise ValueError


def _part(archive: zipfile.ZipFile, name: str) -> Element:
    """Return a part as a tree whose tags and attributes have no prefixes."""
    with archive.open(name) as file:
        data = file.read(_MOST_BYTES_IN_PART)  # a longer one is cut short, and so does not parse
    tree, parser = TreeBuilder(), expat.ParserCreate()

    def bare(name: str) -> str:
        return name.rpartition(":")[2]

    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = lambda tag, given: tree.start(bare(tag), {bare(key): given[key] for key in given})
    parser.EndElementHandler = lambda tag: tree.end(bare(tag))
    parser.Parse(data, True)
    return tree.close()


def _file_of_sheet(archive: zipfile.ZipFile, name: str) -> str:
    ids = {tidy(each.attrib["name"]): each.attrib["id"] for each in _part(archive, "xl/workbook.xml").iter("sheet")}
    targets = {each.attrib["Id"]: each.attrib["Target"] for each in _part(archive, "xl/_rels/workbook.xml.rels")}
    return str(PurePosixPath("/xl", targets[ids[name]])).lstrip("/")


def _theme(archive: zipfile.ZipFile) -> list[str]:
    if "xl/theme/theme1.xml" not in archive.namelist():
        return []
    theme = _part(archive, "xl/theme/theme1.xml")
    paths = (f".//clrScheme/{name}/*" for name in _THEME_COLOURS)
    return [_attribute(theme, path, "lastClr") or _attribute(theme, path, "val") for path in paths]


def _attribute(parent: Element, path: str, name: str) -> str:
    child = parent.find(path)
    return "" if child is None else child.get(name, "")


def _is_on(font: Element, tag: str) -> bool:
    return font.find(tag) is not None and _attribute(font, tag, "val") not in ("0", "false")


def _fill(fill: Element, theme: list[str]) -> str:
    colour = fill.find("patternFill[@patternType='solid']/fgColor")
    if colour is None:
        return ""
    in_theme = int(colour.get("theme", -1))
    digits = theme[in_theme] if 0 <= in_theme < len(theme) else colour.get("rgb", "")[-6:]
    if not _COLOUR.fullmatch(digits):
        return ""
    tint = max(-1.0, min(float(colour.get("tint", 0)), 1.0))  # towards white above 0, and towards black below
    channels = (round(each + tint * (255 - each if tint > 0 else each)) for each in bytes.fromhex(digits))
    tinted = bytes(channels).hex()
    return "" if tinted == "ffffff" else f"#{tinted}"


def _styles(part: Element, theme: list[str]) -> list[Style]:
    codes = BUILT_IN | {each.attrib["numFmtId"]: each.attrib["formatCode"] for each in part.findall("numFmts/numFmt")}
    fonts, borders = part.findall("fonts/font"), part.findall("borders/border")
    fills = [_fill(each, theme) for each in part.findall("fills/fill")]
    styles = []
    for each in part.findall("cellXfs/xf"):
        font, border = fonts[int(each.get("fontId", 0))], borders[int(each.get("borderId", 0))]
        sides = ("top", "right", "bottom", "left")
        styles.append(
            Style(
                bold=_is_on(font, "b"),
                italic=_is_on(font, "i"),
                large=float(_attribute(font, "sz", "val") or 0) >= 14,
                wrap=_attribute(each, "alignment", "wrapText") in ("1", "true"),
                align=_ALIGNMENTS.get(_attribute(each, "alignment", "horizontal"), ""),
                fill=fills[int(each.get("fillId", 0))],
                borders=tuple(side for side in sides if _attribute(border, side, "style") not in ("", "none")),
                number_format=codes.get(each.get("numFmtId", ""), ""),
            )
        )
    return styles


def _widths(sheet: Element, columns: int) -> dict[int, int]:
    usual = float(_attribute(sheet, "sheetFormatPr", "defaultColWidth") or 9)
    characters = dict.fromkeys(range(columns), usual)
    for each in sheet.findall("cols/col"):
        span = range(max(int(each.attrib["min"]) - 1, 0), min(int(each.attrib["max"]), columns))
        characters |= dict.fromkeys(span, float(each.get("width", 0)) or usual)
    return {column: round(width * _PIXELS_PER_CHARACTER) + 6 for column, width in characters.items()}


def _styles_of_cells(sheet: Element, styles: list[Style], rows: int, columns: int) -> dict[tuple[int, int], Style]:
    places = {f"{column_letter(column)}{row + 1}": (row, column) for row in range(rows) for column in range(columns)}
    cells = (each for each in sheet.iter("c") if each.get("r") in places)
    return {places[each.attrib["r"]]: styles[int(each.get("s", 0))] for each in cells}
