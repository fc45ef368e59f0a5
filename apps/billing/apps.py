"""Charges for a test when it is first approved, without tests knowing of money."""

from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "apps.billing"

    def ready(self) -> None:
        from apps.labtests.workflow import first_approved

        from .services import charge_for

        first_approved.connect(charge_for)
