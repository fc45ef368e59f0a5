"""Which backups there are, and when the next is due."""

from datetime import datetime, time, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User

from .models import Backup, BackupFailure, LostFile, has_table

NIGHTLY = "nightly-"  # how the names of their files begin
TRIES_A_NIGHT = 3
BETWEEN_TRIES = timedelta(hours=1)


def last_backup() -> Backup | None:
    return Backup.objects.order_by("pk").last()


def standing_failure() -> BackupFailure | None:
    """Return the latest failure, unless a good backup has been made since."""
    failure, good = BackupFailure.objects.order_by("pk").last(), last_backup()
    return None if failure and good and good.made_at > failure.failed_at else failure


def nightly_backups() -> QuerySet[Backup]:
    """Return those in the present folder. A trial restore has the records of its original's, which are elsewhere."""
    return Backup.objects.filter(file__startswith=str(settings.GEOLAB_BACKUP_DIR.resolve() / NIGHTLY))


def not_accepted_as_lost(names: list[str]) -> list[str]:
    lost = set(LostFile.objects.values_list("name", flat=True)) if has_table(LostFile) else set()
    return [name for name in names if name not in lost]


def laboratory_is_older_than(moment: datetime) -> bool:
    return User.objects.filter(date_joined__lt=moment).exists()


def nightly_is_due() -> bool:
    """Say whether last night's backup is still to be made. A computer that was off at the hour catches up."""
    if settings.GEOLAB_BACKUP_AT is None:
        return False
    now = timezone.now()
    last_night = _last_time_at(settings.GEOLAB_BACKUP_AT, now)
    # Up to now only: what a wrong clock dated in the future must not put off the backups until then.
    if nightly_backups().filter(made_at__range=(last_night, now)).exists():
        return False
    failures = BackupFailure.objects.filter(nightly=True, failed_at__range=(last_night, now))
    if failures.count() >= TRIES_A_NIGHT or failures.filter(failed_at__gt=now - BETWEEN_TRIES).exists():
        return False
    return laboratory_is_older_than(last_night)


def _last_time_at(hour: time, now: datetime) -> datetime:
    today = datetime.combine(timezone.localdate(now), hour, timezone.get_current_timezone())
    return today if today <= now else today - timedelta(days=1)
