"""The fenced blocks of the README and the manual, and the shell commands in them."""

import shlex
from dataclasses import dataclass

from markdown_it import MarkdownIt

from tests.support.lab import ROOT

PAGES = ["README.md", *sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "docs").rglob("*.md"))]
SHELLS = ("sh", "bash")


@dataclass(frozen=True)
class Block:
    page: str
    language: str
    text: str


def _parsed(page):
    return MarkdownIt("commonmark").enable("table").parse((ROOT / page).read_text("utf-8"))


_TOKENS = [(page, token) for page in PAGES for token in _parsed(page)]
BLOCKS = [Block(page, each.info, each.content) for page, each in _TOKENS if each.type in ("fence", "code_block")]
CODE_IN_SENTENCES = {
    part.content for _, token in _TOKENS for part in token.children or () if part.type == "code_inline"
}


def words_of(command):
    return shlex.split(command, comments=True)


def commands_on(page):
    """Return the page's shell commands as printed. One runs on over a backslash, or while a quote is open."""
    commands, command = [], ""
    for block in BLOCKS:
        if block.page != page or block.language not in SHELLS:
            continue
        for line in block.text.splitlines():
            command += line
            try:
                words = words_of(command)
            except ValueError:
                command += "\n"
                continue
            if words:
                commands.append(command)
            command = ""
        assert not command, f"{page} has an unfinished command: {command}"
    return commands
