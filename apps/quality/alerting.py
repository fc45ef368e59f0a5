"""Telling the manager of a point that breaks a rule, and recording what was done."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.history import acting
from apps.core.text import require_storable
from apps.domain.measures.words import day_text
from apps.domain.quality.chart import Point
from apps.domain.quality.limits import Limits, Rule
from apps.labtests.models import Control, LabTest
from apps.mail.message import is_address
from apps.mail.selectors import can_send, site_address
from apps.mail.services import send_mail

from .charts import ControlChart, range_charts, reference_charts
from .models import LONGEST_ACTION, Alert, ReferenceSoil

MOST_MAILED = 10


def follow_step(*, test: LabTest, step: str, **_: Any) -> None:
    """An approval adds or moves a point, and a voiding may change which points set the limits."""
    if step in ("approve", "void"):
        check_charts_of(test)


def check_charts_of(test: LabTest) -> None:
    """Raise the alerts that are due on the charts that a test is on, as a control test or as a duplicate's original."""
    if test.control == Control.REFERENCE:
        raise_alerts(reference_charts(list(ReferenceSoil.objects.filter(memberships__test=test))))
    elif test.control == Control.DUPLICATE or test.duplicates.filter(standing__isnull=False).exists():
        raise_alerts(range_charts(kind_key=test.kind_key, standard=test.standard))


def raise_alerts(charts: list[ControlChart]) -> None:
    """Store an alert for each point that breaks a rule and has none as grave, and mail the managers once."""
    due = [
        _alert(chart, point, point.rule, chart.limits)
        for chart in charts
        for point in chart.points
        if point.rule and chart.limits
    ]
    stored = Alert.objects.filter(test__in={each.test_id for each in due})
    known = set(stored.values_list("test", "result", "value", "level"))
    new = [
        each
        for each in due
        if not any(
            (each.test_id, each.result, each.value, level) in known for level in (each.level, Alert.Level.ACTION)
        )
    ]
    if new:
        Alert.objects.bulk_create(new, ignore_conflicts=True)  # an approval in another project may find the same one
        _mail_managers(new)


def _alert(chart: ControlChart, point: Point, rule: Rule, limits: Limits) -> Alert:
    words = f"{'The result' if chart.soil else 'The range'} of {chart.text(point.value)} is {rule.value}"
    if rule not in (Rule.RISING, Rule.FALLING):
        low, high = limits.action if rule is Rule.ACTION else limits.warning
        words += f" of {chart.text(high if point.value > high else low)}"
    return Alert(
        test_id=UUID(point.test_id),
        soil=chart.soil,
        standard=chart.measure.standard,
        result=chart.measure.result,
        tested_on=point.day,
        value=point.value,
        level=Alert.Level.ACTION if rule.needs_action else Alert.Level.WARNING,
        chart=chart.title,
        words=f"{words}.",
    )


def _mail_managers(alerts: list[Alert]) -> None:
    if not can_send():
        return
    lines = [f"{each.chart}, {day_text(each.tested_on)}\n{each.words}" for each in alerts[:MOST_MAILED]]
    if others := len(alerts[MOST_MAILED:]):
        lines.append(f"And {others} more.")
    site = site_address()
    lines.append(f"Record what was done {f'at {site}' + reverse('quality') if site else 'under Quality in GeoLab.'}")
    subject = f"Quality control: {alerts[0].chart if len(alerts) == 1 else f'{len(alerts)} alerts'}"
    for manager in User.objects.filter(role__in=MANAGERS, is_active=True):
        if is_address(manager.email):
            send_mail(to=manager.email, name=str(manager), subject=subject, body="\n\n".join(lines))


@transaction.atomic
def answer_alerts(*, ids: Collection[UUID], action: str, actor: User) -> None:
    """Record what was done about one or more alerts. The record is final."""
    require_role(actor, MANAGERS, "answer quality alerts")
    if not (action := action.strip()):
        raise InvalidError.at("action", "Say what was found, and what was done.", "required")
    if len(action) > LONGEST_ACTION:
        raise InvalidError.at("action", f"Say it in at most {LONGEST_ACTION} characters.")
    require_storable(action, "action")
    with acting(actor):
        still_open = Alert.objects.filter(pk__in=ids, answered_at=None)
        now = timezone.now()
        if still_open.update(action=action, answered_by=actor, answered_at=now, updated_at=now) != len(set(ids)):
            raise ConflictError("An alert here has been answered already, so nothing was recorded.")
