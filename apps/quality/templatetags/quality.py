"""What the worksheet and the quality pages ask about control tests."""

from dataclasses import dataclass
from typing import Any

from django import template

from apps.domain.quality.watched import why_no_pair
from apps.labtests.models import LabTest, Status
from apps.quality.charts import address_of
from apps.quality.guards import live_duplicate
from apps.quality.models import Alert

register = template.Library()


@dataclass(frozen=True)
class ControlFacts:
    partner: LabTest | None  # its duplicate, or the test that it repeats
    uncounted: str = ""  # why the two give no pair


@register.simple_tag(takes_context=True)
def control_facts(context: Any, test: LabTest) -> ControlFacts | None:
    """Return nothing for a client, and for a test that has no part in quality control."""
    if context["user"].is_client:
        return None
    if not (partner := test.duplicate_of if test.control else live_duplicate(test)):
        return ControlFacts(None) if test.control else None
    if Status.VOID in (test.status, partner.status):
        return ControlFacts(partner, "one of the two is void")
    if Status.SCHEDULED in (test.status, partner.status):
        return ControlFacts(partner)
    return ControlFacts(partner, why_no_pair(test.declaration, test.calculation, partner.calculation))


@register.filter
def chart_address(alert: Alert) -> str:
    return address_of(soil_id=alert.soil_id, kind_key=alert.test.kind_key, standard=alert.standard)
