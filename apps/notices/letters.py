"""What every mail of the laboratory's has in common."""

from collections.abc import Sequence

from django.urls import reverse

from apps.accounts.models import Laboratory
from apps.mail.selectors import site_address

MOST_LISTED = 30


def link_to(route: str, *args: object) -> str:
    """Return "" where GeoLab's address is not known."""
    site = site_address()
    return site + reverse(route, args=args) if site else ""


def letter(*paragraphs: str) -> str:
    """Join the paragraphs that are not empty, over the laboratory's name."""
    laboratory = Laboratory.current()
    signature = f"-- \n{laboratory.name}\n{laboratory.contact}".rstrip()
    return "\n\n".join([*filter(None, paragraphs), signature]) + "\n"


def section(heading: str, lines: Sequence[str]) -> str:
    """Give it one line more than `MOST_LISTED` if there are more. With no lines it is empty."""
    if not lines:
        return ""
    more = ["There are more besides."] if len(lines) > MOST_LISTED else []
    return "\n".join([heading, *(f"- {line}" for line in lines[:MOST_LISTED]), *more])
