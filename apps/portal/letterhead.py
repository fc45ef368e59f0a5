"""The laboratory's name and logo, which head a client's pages."""

from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.accounts.models import Laboratory


def letterhead(request: HttpRequest) -> dict[str, Any]:
    """A context processor. It is lazy, so that the staff's pages pay no query for it."""
    return {"letterhead": SimpleLazyObject(Laboratory.current)}
