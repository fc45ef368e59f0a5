"""Keeping a distribution list, sending a report, and telling its holders that it no longer stands."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from apps.accounts.access import ENGINEERS, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, RefusalError
from apps.core.files import keep_file
from apps.core.history.origin import attributed
from apps.core.services import save_checked
from apps.mail.models import Mail
from apps.mail.selectors import can_send, site_address, waiting_mail
from apps.mail.services import finish, send_again, send_mail
from apps.notices.models import Delivery, Distribution, SendAs
from apps.projects.models import Project
from apps.reports.models import Report, Withdrawal
from apps.reports.selectors import pdf_of

from . import wording
from .recipients import Recipient, checked
from .selectors import SENDABLE, as_it_stands, copies_of, distribution_of, holders_of

LARGEST_ATTACHMENT_MB = 7  # encoded, it stays under the 10 MB at which many servers stop
MOST_COPIES = 500  # of one report
DOUBLE_CLICK = timedelta(seconds=10)
NO_ADDRESS = "A link needs GeoLab's address, which a manager sets under Mail."


@attributed
@transaction.atomic
def save_distribution(project: Project, *, actor: User, **fields: Any) -> Distribution:
    """Change any of `recipients`, `send_as` and `on_issue`."""
    require_role(actor, ENGINEERS, "change a distribution list")
    if "recipients" in fields:
        fields["recipients"] = checked(fields["recipients"])
    if fields.get("send_as") == SendAs.LINK and not site_address():
        raise InvalidError.at("send_as", NO_ADDRESS)
    stored = Distribution.objects.select_for_update().filter(project=project).first()
    return save_checked(stored or Distribution(project=project), **fields)


@transaction.atomic
def send_report(
    report: Report, *, actor: User, recipients: Sequence[Recipient] | None = None, send_as: str = ""
) -> list[Delivery]:
    """Send an issued report to `recipients`, or else to its project's list. Those whom it is on its way to are left."""
    report = _sendable(report.pk, actor)
    usual = distribution_of(report.project)
    if not (people := checked(usual.recipients if recipients is None else recipients)):
        raise InvalidError.at("recipients", "Name someone to send it to, here or on the project's distribution list.")
    if not can_send():
        raise ConflictError("No mail server is set up. A manager does that under Mail.")
    earlier = [each.mail for each in copies_of(report)]
    if len(earlier) + len(people) > MOST_COPIES:
        raise ConflictError(f"A report is sent at most {MOST_COPIES} times, and {report} has had {len(earlier)}.")
    on_its_way = {mail.address.lower() for mail in earlier if _is_on_its_way(mail)}
    if not (people := [each for each in people if each["address"].lower() not in on_its_way]):
        raise ConflictError(f"{report} is already on its way to them.")
    parcel = _parcel(report, send_as or usual.send_as)
    return [_deliver(report, person, parcel, actor) for person in people]


def _is_on_its_way(mail: Mail) -> bool:
    just_sent = mail.may_have_arrived and mail.queued_at > timezone.now() - DOUBLE_CLICK
    return mail.status == Mail.Status.WAITING or just_sent


@transaction.atomic
def deliver_again(delivery: Delivery, *, actor: User) -> None:
    """Try a failed mail once more. A report's is written afresh, as the report or the settings may have changed."""
    require_role(actor, ENGINEERS, "send reports")
    if delivery.purpose != Delivery.Purpose.REPORT:
        send_again(delivery.mail)
        return
    report = _sendable(delivery.report_id, actor)
    parcel = _parcel(report, delivery.send_as)
    send_again(delivery.mail)
    delivery.send_as, delivery.link = parcel.send_as, delivery.link or parcel.new_link()
    delivery.save()
    written = {"body": wording.report_body(report, delivery.link), "file": parcel.file, "file_name": parcel.file_name}
    Mail.objects.filter(pk=delivery.mail_id).update(**written)


def follow_issue(*, instance: Report, **_: Any) -> None:
    """An issued report's row is saved as done exactly once, in the transaction that issues it."""
    if instance.draft or instance.status != Report.Status.DONE:
        return
    usual, actor = distribution_of(instance.project), instance.created_by
    people = usual.recipients if usual.on_issue else []
    if instance.replaces_id:
        _call_back(instance.replaces_id, Delivery.Purpose.REPLACED, actor, resent_to=people)
    if not people:
        return
    report = as_it_stands(instance.pk)
    try:
        parcel = _parcel(report, usual.send_as)
    except RefusalError as refusal:  # the report is issued all the same
        parcel = Parcel(usual.send_as, obstacle=str(refusal))
    for person in people:
        _deliver(report, person, parcel, actor)


def follow_withdrawal(*, instance: Withdrawal, **_: Any) -> None:
    _call_back(instance.report_id, Delivery.Purpose.WITHDRAWN, instance.withdrawn_by)


@dataclass(frozen=True)
class Parcel:
    """How a report goes, or why it cannot."""

    send_as: str
    file: str = ""
    file_name: str = ""
    obstacle: str = ""

    def new_link(self) -> str | None:
        return secrets.token_urlsafe(24) if self.send_as == SendAs.LINK else None


def _parcel(report: Report, send_as: str) -> Parcel:
    too_large = ""
    if send_as == SendAs.ATTACHMENT:
        pdf = pdf_of(report)
        if len(pdf) <= LARGEST_ATTACHMENT_MB * 10**6:
            return Parcel(send_as, report.file or keep_file(pdf), f"{report.number.replace('/', '_')}.pdf")
        too_large = f"The PDF has {len(pdf) / 10**6:.1f} MB, and an attachment at most {LARGEST_ATTACHMENT_MB} MB. "
    if not site_address():
        raise ConflictError(too_large + NO_ADDRESS)
    return Parcel(SendAs.LINK)


def _deliver(report: Report, person: Recipient, parcel: Parcel, actor: User) -> Delivery:
    link = parcel.new_link()
    mail = send_mail(
        to=person["address"],
        name=person["name"],
        subject=wording.report_subject(report),
        body="" if parcel.obstacle else wording.report_body(report, link),
        file=parcel.file,
        file_name=parcel.file_name,
    )
    if parcel.obstacle:
        finish(Mail.objects.filter(pk=mail.pk), status=Mail.Status.FAILED, answer=parcel.obstacle)
    return Delivery.objects.create(report=report, mail=mail, send_as=parcel.send_as, link=link, sent_by=actor)


def _locked(report_id: UUID) -> Report:
    """Sending and calling back take turns, so nobody is sent a report without hearing that it has fallen."""
    list(Report.objects.select_for_update(no_key=True).filter(pk=report_id).values_list("pk"))
    return as_it_stands(report_id)


def _sendable(report_id: UUID, actor: User) -> Report:
    require_role(actor, ENGINEERS, "send reports")
    report = _locked(report_id)
    if report.state in ("replaced", "withdrawn"):
        raise ConflictError(f"{report} is {report.state}, so it is no longer sent.")
    if report.state not in SENDABLE:
        raise ConflictError(f"{report} has not been issued, so it cannot be sent.")
    return report


@transaction.atomic
def _call_back(report_id: UUID, purpose: str, actor: User, resent_to: Sequence[Recipient] = ()) -> None:
    """Stop the copies that have not left, and then tell those whose copy has."""
    report = _locked(report_id)
    unsent = waiting_mail().filter(pk__in=copies_of(report).values("mail"))
    finish(unsent, status=Mail.Status.CANCELLED, answer=f"The report was {purpose} before it left.")
    resent = {each["address"].lower() for each in resent_to}
    for person in holders_of(report):
        mail = send_mail(
            to=person["address"],
            name=person["name"],
            subject=wording.notice_subject(report, purpose),
            body=wording.notice_body(report, purpose, replacement_follows=person["address"].lower() in resent),
        )
        Delivery.objects.create(report=report, mail=mail, purpose=purpose, sent_by=actor)
