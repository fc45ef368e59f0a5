"""Answers the signals by which tests, which cannot import this app, get their uncertainties."""

from django.apps import AppConfig


class UncertaintyConfig(AppConfig):
    name = "apps.uncertainty"

    def ready(self) -> None:
        from apps.labtests.uncertainties import being_approved, uncertainties_wanted

        from .selectors import uncertainties_for_verdicts
        from .services import freeze_budget

        being_approved.connect(freeze_budget)
        uncertainties_wanted.connect(uncertainties_for_verdicts)
