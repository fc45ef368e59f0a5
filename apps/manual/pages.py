"""The manual's Markdown files as HTML."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from django.conf import settings

CONTENTS = "README.md"
HEADING = re.compile(r"#{1,6} (.+)")
_COMMENT = re.compile(r"^<!--.*-->\n", re.MULTILINE)


@dataclass(frozen=True)
class Section:
    title: str
    anchor: str


@dataclass(frozen=True)
class Page:
    title: str
    html: str
    sections: list[Section]


@cache
def files() -> dict[str, Path]:
    """Return each page and picture by its address under /help/. Nothing else can be asked for."""
    folder: Path = settings.MANUAL_DIR
    found = (path for suffix in ("md", "png", "pdf") for path in folder.rglob(f"*.{suffix}"))
    return {path.relative_to(folder).as_posix(): path for path in sorted(found)}


def anchor_of(heading: str) -> str:
    """Name a heading as code hosts do, so that one link serves both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def page(address: str) -> Page:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(_COMMENT.sub("", files()[address].read_text("utf-8")))
    title, sections = "", []
    for token, following in pairwise(tokens):
        if token.type != "heading_open":
            continue
        words = following.content.replace("`", "")
        token.attrSet("id", anchor_of(words))
        if token.tag == "h1":
            title = words
        elif token.tag == "h2":
            sections.append(Section(words, anchor_of(words)))
    html = markdown.renderer.render(tokens, markdown.options, {})
    # A wide table or command scrolls by itself on a phone, and from the keyboard too.
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>').replace("</table>", "</table></div>")
    return Page(title, html.replace("<pre>", '<pre tabindex="0">'), sections)
