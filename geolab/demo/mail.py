"""The demo's distribution list and notices, and the mail that they have caused."""

from django.utils import timezone

from apps.accounts.models import User
from apps.notices.reports.recipients import read_recipients
from apps.notices.reports.services import save_distribution
from apps.notices.staff.digest import send_digest
from apps.notices.staff.services import choose_notices, tell_of_failures
from apps.projects.models import Project

_ROAD_LIST = "Resident engineer <resident.engineer@example.org>\nCounty records <records@example.org>"


def subscribe(users: dict[str, User]) -> None:
    """Call it before there are any tests, so that their returns and failures are told."""
    for role in ("technician", "engineer"):
        users[role].email = f"{role}@example.org"
        users[role].save(update_fields=["email"])
    choose_notices(actor=users["technician"], returned=True, failed_field_test=False, digest=False)
    choose_notices(actor=users["engineer"], returned=False, failed_field_test=True, digest=False)


def send(users: dict[str, User]) -> None:
    road = Project.objects.get(code="R-104")
    save_distribution(road, actor=users["engineer"], recipients=read_recipients(_ROAD_LIST))
    tell_of_failures()
    send_digest(users["technician"], timezone.localdate())
