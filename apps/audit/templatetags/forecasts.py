"""What will follow from an approval, for the worksheet and the review queue, whose views cannot import this app."""

from django import template
from django.db import OperationalError

from apps.audit.forecast import forecast_together
from apps.core.errors import BusyError
from apps.core.refusals import as_refusal
from apps.labtests.models import LabTest

register = template.Library()


@register.inclusion_tag("review/forecasts.html", takes_context=True)
def what_follows(context: template.Context, test: LabTest) -> dict[str, object]:
    """Use it only where the user is offered Approve."""
    try:
        return {"forecasts": forecast_together("approve", [test], context["user"])}
    except OperationalError as error:
        if not isinstance(as_refusal(error), BusyError):
            raise
        return {"busy": True}
