"""The published methods that a report can cite, and how each is printed: with its edition, and any reservation."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypedDict

from ..measures.standards import STANDARD_NAMES

AS_SUPPLIED = "As supplied"


class Accreditation(TypedDict):
    """How the laboratory's scope names one method. A blank part is left as GeoLab has it."""

    designation: str
    edition: str


Accredited = Mapping[str, Accreditation]  # by `Method.key`


@dataclass(frozen=True)
class Method:
    designation: str  # as the kind's `method` writes it
    edition: str  # printed until the laboratory sets its own
    withdrawn: int | None = None  # the year

    def key(self, kind: str) -> str:
        """One designation, such as BS 1377-2, covers several kinds, and a laboratory's scope lists each."""
        return f"{kind}:{self.designation}"

    @property
    def family(self) -> str:
        return self.designation.split()[0].lower()

    def printed(self, standard: str, own: Accreditation | None = None) -> str:
        """Return such as "ASTM D422-63 (withdrawn 2016)", for a test made under `standard`."""
        designation, edition = self.designation, self.edition
        if own and own["designation"]:  # our edition is of our designation, and may not exist for another
            designation, edition = own["designation"], ""
        edition = (own and own["edition"]) or edition
        joint = "-" if designation.startswith(("ASTM", "AASHTO")) else ":"
        reservations = []
        if self.withdrawn:
            reservations.append(f"withdrawn {self.withdrawn}")
        # One of another body is at home anywhere, and so is one that a laboratory wrote, which has no edition here.
        if self.edition and self.family != standard and self.family in STANDARD_NAMES:
            reservations.append(f"borrowed from {STANDARD_NAMES[self.family]}")
        name = designation + (joint + edition if edition else "")
        return f"{name} ({'; '.join(reservations)})" if reservations else name


BS_CLASSIFICATION = Method("BS 1377-2", "1990")  # most index tests are clauses of it


@cache
def _pattern(published: tuple[Method, ...]) -> re.Pattern[str]:
    """One pass finds them all, so that a laboratory's own wording is never taken for another designation."""
    return re.compile("|".join(rf"{re.escape(method.designation)}(?!\d)" for method in published))


def cite(
    followed: Sequence[str], kind: str, published: tuple[Method, ...], standard: str, accredited: Accredited
) -> str:
    """Join what a test followed into one line, with each published method in it printed in full."""
    line = "; ".join(dict.fromkeys(followed))
    if not published:
        return line
    methods = {method.designation: method for method in published}

    def printed(found: re.Match[str]) -> str:
        method = methods[found[0]]
        return method.printed(standard, accredited.get(method.key(kind)))

    return _pattern(published).sub(printed, line)


def within_scope(
    line: str, kind: str, published: tuple[Method, ...], accredited: Accredited, scope: Collection[str]
) -> bool:
    """Whether a line that `cite` wrote names only methods of the scope, by the designations that they have today.

    `scope` holds each accredited method's key. The line's first part, the test's own method, must name one, and
    no part may be as supplied.
    """
    inside, names = set(), set()
    for method in published:
        own = accredited.get(method.key(kind))
        name = (own and own["designation"]) or method.designation
        names |= {name, method.designation}
        if method.key(kind) in scope:
            inside.add(name)
    if not inside or AS_SUPPLIED.lower() in line.lower():
        return False
    any_name = re.compile("|".join(rf"{re.escape(name)}(?!\d)" for name in sorted(names, key=len, reverse=True)))
    first = any_name.search(line)
    if not first or ";" in line[: first.start()]:
        return False
    return inside.issuperset(any_name.findall(line))
