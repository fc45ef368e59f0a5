"""The people on a distribution list, as typed and as stored."""

import re
from collections.abc import Iterable, Iterator, Sequence
from email.utils import quote, unquote
from typing import TypedDict

from apps.core.errors import InvalidError
from apps.mail.message import is_address, one_line
from apps.mail.models import LONGEST_NAME

MOST_RECIPIENTS = 50
LONGEST_TEXT = 20_000
_QUOTED = re.compile(r'"(?:[^"\\]|\\.){0,300}"')
_MARKS = re.compile(f"{_QUOTED.pattern}|[@,;]")


class Recipient(TypedDict):
    name: str
    address: str


def checked(recipients: Sequence[Recipient]) -> list[Recipient]:
    """Return them tidied, with each address once."""
    if len(recipients) > MOST_RECIPIENTS:
        raise InvalidError.at("recipients", f"Give at most {MOST_RECIPIENTS} people. For more, use a group's address.")
    people: dict[str, Recipient] = {}
    for each in recipients:
        name, address = one_line(each["name"]), each["address"].strip()
        if not is_address(address):
            raise InvalidError.at("recipients", f"“{one_line(address)[:80]}” is not a mail address.")
        if len(name) > LONGEST_NAME:
            raise InvalidError.at("recipients", f"The name for {address} is longer than {LONGEST_NAME} characters.")
        people.setdefault(address.lower(), Recipient(name=name, address=address))
    return list(people.values())


def read_recipients(text: str) -> list[Recipient]:
    """Read "Name <address>" or a bare address, one to a line or as a mail program lists them."""
    return [_recipient(entry.strip()) for line in text.splitlines() for entry in _entries(line) if entry.strip()]


def _entries(line: str) -> Iterator[str]:
    """A comma or semicolon parts two people only after an address and outside quotes, since a name may hold one."""
    start, has_address = 0, False
    for mark in _MARKS.finditer(line):
        if mark[0] == "@":
            has_address = True
        elif mark[0] in ",;" and has_address:
            yield line[start : mark.start()]
            start, has_address = mark.end(), False
    yield line[start:]


def _recipient(entry: str) -> Recipient:
    name, bracket, address = entry.rpartition("<")
    name, address = name.strip(), address.removesuffix(">")
    if _QUOTED.fullmatch(name):
        return Recipient(name=unquote(name), address=address)
    if not bracket or ("@" in name and name != address):  # a second address must not pass for a name
        return Recipient(name="", address=entry)
    return Recipient(name=name, address=address)


def as_text(recipients: Iterable[Recipient]) -> str:
    """Write them so that `read_recipients` gives the same again."""
    lines = []
    for each in recipients:
        name = f'"{quote(each["name"])}"' if re.search('["@]', each["name"]) else each["name"]
        lines.append(f"{name} <{each['address']}>" if name else each["address"])
    return "\n".join(lines)
