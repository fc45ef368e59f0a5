"""Setting prices, charging for tests, and marking charges."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import Case, Q, Subquery, Value, When
from django.utils import timezone

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.definitions.selectors import kind_by_key
from apps.accounts.models import User
from apps.core.capping import Fault
from apps.core.errors import ConflictError, InvalidError
from apps.core.history import acting, attributed
from apps.core.services import save_checked
from apps.domain.calculation.definition import one_line
from apps.labtests.models import LabTest
from apps.projects.models import Project

from . import steps
from .models import LONGEST_REFERENCE, Charge, ChargeStatus, Exemption, Price, PriceList
from .money import read_amount, read_currency
from .selectors import added_up, prices_for, tallies_by_project
from .steps import Choice, Step


def charge_for(*, test: LabTest, **_: Any) -> None:
    """Fix a test's price at its first approval. A quality-control test gets one too, in case its mark was a slip."""
    price = prices_for(test.project_id, Value(test.kind_key)).first()
    Charge.objects.create(
        test=test,
        project_id=test.project_id,
        sample_id=test.sample_id,
        kind=test.kind_key,
        created_at=test.approved_at or timezone.now(),
        amount=price.amount if price else None,
        currency=price.currency if price else "",
        exemption=Exemption.CONTROL if test.control else "",
    )


def _take_turn(actor: User) -> PriceList:
    """Managers change prices and charges one at a time. An approval does not wait for them."""
    require_role(actor, MANAGERS, "change prices or what is billed")
    return PriceList.objects.select_for_update().get_or_create(pk=1)[0]


@transaction.atomic
@attributed
def set_currency(*, currency: str, actor: User) -> str:
    """Amounts keep the currency that they have. Only those from before any was named take this one."""
    price_list, currency = _take_turn(actor), read_currency(currency)
    if not price_list.currency:
        Price.objects.filter(currency="").update(currency=currency)
        Charge.objects.filter(currency="", amount__isnull=False).update(currency=currency)
    return save_checked(price_list, currency=currency).currency


@transaction.atomic
@attributed
def set_price(*, kind: str, amount: str, project: Project | None = None, actor: User) -> Price:
    """Set what a `Kind.key` costs from now on, in one project or in the list."""
    currency, declared = _take_turn(actor).currency, kind_by_key(kind, "kind")
    which = {"kind": declared.key, "project": project, "currency": currency}
    price = Price.objects.filter(**which).first() or Price(**which)
    return save_checked(price, name=declared.label, amount=read_amount(amount, currency))


@transaction.atomic
@attributed
def remove_price(*, kind: str, project: Project | None, actor: User) -> None:
    Price.objects.filter(kind=kind, project=project, currency=_take_turn(actor).currency).delete()


@transaction.atomic
def set_prices(*, amounts: Mapping[str, str], currency: str, project: Project | None, actor: User) -> None:
    """Set the prices of several kinds, typed in `currency`, or none of them. A blank amount removes the price."""
    if _take_turn(actor).currency != currency:
        raise ConflictError("The currency has changed since you opened this page. Open it again.")
    faults: list[Fault] = []
    for kind, amount in amounts.items():
        try:
            if amount.strip():
                set_price(kind=kind, amount=amount, project=project, actor=actor)
            else:
                remove_price(kind=kind, project=project, actor=actor)
        except InvalidError as refusal:
            faults += [(kind, code, message) for _, code, message in refusal.faults]
    if faults:
        raise InvalidError(faults)


@transaction.atomic
def _take_step(step: Step, choice: Choice, actor: User, why: str, **values: Any) -> int:
    """Change every chosen charge or none, and only if they are still as the manager was told."""
    _take_turn(actor)
    charges = step.among(choice.charges)
    same_total = choice.total is None or choice.total == added_up(tallies_by_project(charges).values()).total
    with acting(actor, why=why.strip()):
        if not same_total or charges.update(**values) != choice.count:
            raise ConflictError("Some of these tests have changed since you chose them, so nothing was done.")
    return choice.count


def _required(reason: str) -> str:
    if not reason.strip():
        raise InvalidError.at("reason", "Say why, for the history.", "required")
    return reason.strip()


def mark_invoiced(*, choice: Choice, reference: str, actor: User) -> int:
    reference = one_line(reference)
    if not 0 < len(reference) <= LONGEST_REFERENCE:
        raise InvalidError.at("reference", f"Give the invoice's reference, in at most {LONGEST_REFERENCE} characters.")
    marks = {"status": ChargeStatus.INVOICED, "reference": reference, "invoiced_at": timezone.now()}
    return _take_step(steps.INVOICE, choice, actor, "", **marks)


def price_from_list(*, choice: Choice, actor: User) -> int:
    """Give tests that were approved with no price the one that is in force now."""
    price = {name: Subquery(steps.LIST_PRICE.values(name)[:1]) for name in ("amount", "currency")}
    return _take_step(steps.PRICE, choice, actor, "Priced from the list.", **price)


@transaction.atomic
def set_amount(*, choice: Choice, amount: str, reason: str, actor: User) -> int:
    currency = _take_turn(actor).currency
    price = {"amount": read_amount(amount, currency), "currency": currency}
    return _take_step(steps.SET_AMOUNT, choice, actor, _required(reason), **price)


def settle(*, choice: Choice, reason: str, actor: User) -> int:
    """Close charges that need no invoice, or flags that have been dealt with."""
    return _take_step(steps.SETTLE, choice, actor, reason, status=ChargeStatus.SETTLED, note=_required(reason))


def reopen(*, choice: Choice, reason: str, actor: User) -> int:
    """Undo the last mark. A flagged charge that was settled is invoiced again, because its invoice still exists."""
    was_flagged = Q(status=ChargeStatus.SETTLED, reference__gt="")
    marks = {
        "status": Case(When(was_flagged, then=Value(ChargeStatus.INVOICED)), default=Value(ChargeStatus.OPEN)),
        "reference": Case(When(was_flagged, then="reference"), default=Value("")),
        "invoiced_at": Case(When(was_flagged, then="invoiced_at"), default=None),
    }
    return _take_step(steps.REOPEN, choice, actor, _required(reason), note="", **marks)
