"""For the sample's page, whose view cannot import this app."""

from typing import Any

from django import template

from apps.samples.models import Sample
from apps.uncertainty.classes import close_calls_on
from apps.uncertainty.working_out import Budgeting

register = template.Library()


@register.inclusion_tag("uncertainty/close_calls.html", takes_context=True)
def close_calls_of(context: template.Context, sample: Sample) -> dict[str, Any]:
    """They may rest on unapproved tests, so a client is not shown them."""
    return {"calls": [] if context["user"].is_client else close_calls_on(sample)}


@register.simple_tag
def uncertainty_is_set_up() -> bool:
    """A laboratory that has given no figures is not offered budgets beside its results."""
    return Budgeting.current().is_set_up
