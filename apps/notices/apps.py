"""Has mail follow reports and returned tests, whose apps cannot import this one."""

from django.apps import AppConfig
from django.db.models.signals import post_save


class NoticesConfig(AppConfig):
    name = "apps.notices"

    def ready(self) -> None:
        from apps.labtests.models import work_returned

        from .reports.services import follow_issue, follow_withdrawal
        from .staff.services import tell_of_return

        post_save.connect(follow_issue, "reports.Report")
        post_save.connect(follow_withdrawal, "reports.Withdrawal")
        work_returned.connect(tell_of_return)
