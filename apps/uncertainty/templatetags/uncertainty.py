"""For the sample's page, whose view cannot import this app."""

from typing import Any

from django import template

from apps.samples.models import Sample
from apps.uncertainty.working_out import Budgeting

register = template.Library()


@register.inclusion_tag("uncertainty/close_calls_later.html", takes_context=True)
def close_calls_of(context: template.Context, sample: Sample) -> dict[str, Any]:
    """Budgets take longer than all the rest of the page, so it fetches the calls once it is on the screen."""
    return {"sample": sample, "wanted": not context["user"].is_client and uncertainty_is_set_up()}


@register.simple_tag
def uncertainty_is_set_up() -> bool:
    """A laboratory that has given no figures is not offered budgets beside its results."""
    return Budgeting.current().is_set_up
