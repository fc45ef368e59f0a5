"""The fonts that reports embed, and what to do about characters that none of them has."""

import json
import re
import unicodedata
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst
from fontTools.ttLib import TTFont

_PACKAGES = (
    "font_source_sans_pro",
    "fontpkg_noto_sans",
    "fontpkg_noto_sans_arabic",
    "fontpkg_noto_sans_devanagari",
)
_MAIN = "Source Sans Pro"
_STAND_IN = "\ufffd"
_JOINERS = "\u200c\u200d"  # they shape Arabic and Indic letters
_ESCAPED_CONTROL = re.compile(r"\\[bfrtu]")
_NOT_PLAIN = re.compile("[^ -~]")


class Typeface:
    """The packaged fonts, then any in `folder`."""

    def __init__(self, folder: Path | None) -> None:
        folders = [str(files(package) / "files") for package in _PACKAGES] + ([str(folder)] if folder else [])
        self.fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders)
        upright = {font.family: font for font in self.fonts.fonts() if font.style == "normal"}
        self.families = sorted(upright, key=lambda family: (family != _MAIN, family))
        self.characters = {"\n", *_JOINERS}
        for font in upright.values():
            with TTFont(font.path, fontNumber=font.index, lazy=True) as opened:
                self.characters.update(map(chr, opened.getBestCmap() or ()))

    def as_json(self, data: Any, missing: set[str]) -> str:
        """Return `data` as JSON that is `printable`. Most documents are so already, and are not gone through."""
        text = json.dumps(data, ensure_ascii=False)
        if _ESCAPED_CONTROL.search(text) or any(self._printed(c, missing) != c for c in set(_NOT_PLAIN.findall(text))):
            return json.dumps(self.printable(data, missing), ensure_ascii=False)
        return text

    def printable(self, data: Any, missing: set[str]) -> Any:
        """Return `data` with text that PDF/A can hold; add what had to go to `missing`."""
        if isinstance(data, dict):
            return {key: self.printable(value, missing) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return [self.printable(value, missing) for value in data]
        if not isinstance(data, str):
            return data
        if not (data.isascii() and data.isprintable()):
            odd = {ord(character): self._printed(character, missing) for character in set(data)}
            data = data.translate(odd)
        return data

    def _printed(self, character: str, missing: set[str]) -> str:
        category = unicodedata.category(character)
        if character in "\n" + _JOINERS:
            return character
        if category in ("Cc", "Cf"):
            return " " if character == "\t" else ""
        if character in self.characters and category not in ("Co", "Cn"):
            return character
        if character.isspace():
            return " "
        missing.add(character)
        return _STAND_IN


@cache
def typeface(folder: Path | None, listing: tuple[str, ...]) -> Typeface:
    """`listing` names the folder's files, so that adding a font needs no restart."""
    return Typeface(folder if listing else None)
