"""A number on the manager's page, together with the list that it counts."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.http import urlencode


@dataclass(frozen=True)
class Figure:
    count: int
    address: str
    capped: bool = False  # the counting stopped here, and there are more

    def __str__(self) -> str:
        return f"{self.count:,}+" if self.capped else f"{self.count:,}"


def address_of(route: str, **filters: object) -> str:
    """Return the address of a list, with those of `filters` that are not blank."""
    query = urlencode({name: str(value) for name, value in filters.items() if value})
    return f"{reverse(route)}?{query}" if query else reverse(route)
