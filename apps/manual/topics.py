"""Which part of the manual helps with which page of the application.

The manual says so itself, in a comment under a heading: `<!-- help: oven receive* -->` claims the route named "oven"
and all whose names start with "receive". "method-sieve" is the method of that kind, and "client" is any client's page.
"""

import re
from functools import cache

from .pages import HEADING, anchor_of, files

_CLAIM = re.compile(r"<!-- help: (.+) -->")


@cache
def claims() -> list[tuple[str, str]]:
    """Return each claimed name with the address of its page and heading."""
    found = []
    for address, path in files().items():
        if path.suffix != ".md":
            continue
        place = address
        for line in path.read_text("utf-8").splitlines():
            if line.startswith("##") and (heading := HEADING.fullmatch(line)):
                place = f"{address}#{anchor_of(heading[1])}"
            elif claim := _CLAIM.fullmatch(line):
                found += [(name, place) for name in claim[1].split()]
    return found


def help_with(topic: str) -> str | None:
    """Return the address of the help on a topic. The closest claim wins."""
    places = dict(claims())
    starts = (f"{topic[:length]}*" for length in range(len(topic), 0, -1))
    return next((places[name] for name in (topic, *starts) if name in places), None)
