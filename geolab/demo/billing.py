"""A price list with some gaps in it, one project's own rate, and an invoice."""

from apps.accounts.models import User
from apps.billing import steps
from apps.billing.models import Charge
from apps.billing.services import mark_invoiced, set_currency, set_price
from apps.projects.models import Project

PRICES = {
    "sieve": "85.00",
    "hydrometer": "120.00",
    "atterberg": "95.00",
    "proctor": "185.00",
    "sand_cone": "62.50",
    "specific_gravity": "70.00",
    "unconfined": "80.00",
    "triaxial_uu": "140.00",
    "direct_shear": "390.00",
    "cbr": "260.00",
    "oedometer": "425.00",
    "triaxial_effective": "1150.00",
    "constant_head": "240.00",
    "falling_head": "280.00",
    "wax_density": "45.00",
    "other": "38.00",
}


def set_price_list(manager: User) -> None:
    set_currency(currency="USD", actor=manager)
    for kind, amount in PRICES.items():
        set_price(kind=kind, amount=amount, actor=manager)


def invoice_road_job(manager: User) -> None:
    """The borrow pits' tests are invoiced, and the contractor has won a lower rate for the field tests to come."""
    project = Project.objects.get(code="R-104")
    priced = Charge.objects.filter(steps.INVOICE.suits, project=project).exclude(kind="sand_cone")
    mark_invoiced(choice=steps.Choice(priced, priced.count()), reference="INV-1042", actor=manager)
    set_price(kind="sand_cone", amount="55.00", project=project, actor=manager)
