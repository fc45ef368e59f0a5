"""Freezing a budget at approval, and writing the laboratory's precision figures."""

import math
from typing import Any

from django.db import transaction

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import attributed
from apps.core.services import save_checked
from apps.domain.measures.quantities import LARGEST
from apps.labtests.models import LabTest
from apps.labtests.uncertainties import Uncertainties

from .models import FrozenBudget, PrecisionFigure, UncertaintySettings
from .precision import result_labels
from .records import NOT_SET_UP
from .selectors import for_verdicts, kind_called
from .working_out import Budgeting

MOST_PERCENT = 300  # a limit for two permeabilities may well be more than the result


def freeze_budget(*, test: LabTest, **_: Any) -> Uncertainties:
    """A budget that cannot be worked out is kept with the reason, and the approval goes on."""
    budgeting = Budgeting.current()
    if not budgeting.is_set_up or not test.approved_at:
        return {}
    budget = budgeting.budget_of(test)
    if test.control:  # the next test of a ticked list may have one more pair to go by
        budgeting.forget_precision()
    if budget.problem != NOT_SET_UP:
        FrozenBudget.objects.create(
            test=test,
            approved_at=test.approved_at,
            kind=test.kind_key,
            method=test.calculation.method,
            budget=budget.stored(),
            problem=budget.problem,
        )
    return for_verdicts(budget)


@transaction.atomic
@attributed
def save_figure(record: PrecisionFigure, *, actor: User, **fields: Any) -> PrecisionFigure:
    require_role(actor, MANAGERS, "enter the laboratory's precision")
    for name, value in fields.items():
        setattr(record, name, value)
    if not (kind := kind_called(record.kind)):
        raise InvalidError.at("kind", "There is no such kind of test.")
    if record.result not in (labels := result_labels(kind)):
        raise InvalidError.at("result", f"The results of {kind.label} are {', '.join(labels)}.")
    most = MOST_PERCENT if record.relative else LARGEST
    if not (math.isfinite(record.figure) and 0 < record.figure <= most):
        raise InvalidError.at("figure", f"The figure must be above zero, and at most {most:,.0f}.")
    rivals = PrecisionFigure.objects.filter(kind=record.kind, result=record.result, standard=record.standard)
    if rivals.exclude(pk=record.pk).exists():
        raise InvalidError.at("result", "This result has a figure already. Edit that one.", "unique")
    return save_checked(record)


@transaction.atomic
@attributed
def remove_figure(record: PrecisionFigure, *, actor: User) -> None:
    """Its history stays, and so do the budgets that were frozen with it."""
    require_role(actor, MANAGERS, "remove a precision figure")
    record.delete()


@transaction.atomic
@attributed
def choose_for_certificates(*, actor: User, on_certificates: bool) -> None:
    require_role(actor, MANAGERS, "choose what certificates state")
    save_checked(UncertaintySettings.current(), on_certificates=on_certificates)
