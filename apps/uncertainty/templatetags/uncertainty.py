"""For the sample's page, whose view cannot import this app."""

from typing import Any

from django import template

from apps.samples.models import Sample
from apps.uncertainty.classes import close_calls_on

register = template.Library()


@register.inclusion_tag("uncertainty/close_calls.html", takes_context=True)
def close_calls_of(context: template.Context, sample: Sample) -> dict[str, Any]:
    """They may rest on unapproved tests, so a client is not shown them."""
    return {"calls": [] if context["user"].is_client else close_calls_on(sample)}
