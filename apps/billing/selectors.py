"""Reading prices and charges."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from uuid import UUID

from django.db.models import CharField, Count, Expression, F, Func, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce, Length

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import User
from apps.projects.models import Project

from .models import LISTED, Charge, Price, PriceList
from .money import money_text

MOST_ADDED_UP = 20_000  # rows in a list's total, or in a file
_MOST_SUGGESTED = 200

Charges = QuerySet[Charge]


def current_currency() -> str:
    return PriceList.objects.values_list("currency", flat=True).first() or ""


def prices_in_force() -> QuerySet[Price]:
    return Price.objects.filter(currency=Coalesce(Subquery(PriceList.objects.values("currency")[:1]), Value("")))


def visible_prices(user: User) -> QuerySet[Price]:
    require_role(user, MANAGERS, "see prices")
    return prices_in_force()


def prices_for(project: UUID | OuterRef, key: Expression | OuterRef) -> QuerySet[Price]:
    """Return the prices that could apply to a `Kind.key` in a project. The first is the one that does.

    The project's come before the list's. Within each, a defined test's own comes before that of all defined tests.
    """
    bare_kind = Func(key, Value("-"), Value(1), function="split_part", output_field=CharField())
    found = prices_in_force().filter(Q(project=project) | Q(project=None), Q(kind=key) | Q(kind=bare_kind))
    return found.order_by(F("project").asc(nulls_last=True), Length("kind").desc())


def project_with_code(code: str) -> Project | None:
    """Capitals count only where two projects' codes differ in nothing else."""
    named = Project.objects.filter(code__iexact=code).defer("external")
    return named.filter(code=code).first() or named.first()


def projects_with_prices() -> QuerySet[Project]:
    return Project.objects.filter(pk__in=prices_in_force().values("project")).order_by("code")


def visible_charges(user: User) -> Charges:
    require_role(user, MANAGERS, "see what to bill")
    return Charge.objects.filter(LISTED)


def with_names(charges: Charges) -> Charges:
    """Add what a row shows of its test, sample and project, and none of their bulk."""
    own = (each.name for each in Charge._meta.fields)
    of_test = ("test__kind", "test__definition", "test__standard", "test__number", "test__tested_on")
    of_others = ("sample__lab_number", "sample__reference", "project__code", "project__name", "project__client__name")
    return charges.select_related("test", "sample", "project__client").only(*own, *of_test, *of_others)


def count_up_to(charges: Charges, most: int) -> int:
    """Count no further than one past `most`, however many there are."""
    return charges.order_by("created_at").values("created_at")[: most + 1].count()


@dataclass
class Tally:
    """Some charges added up. Currencies are kept apart, and those with no price are counted beside the sums."""

    count: int = 0
    unpriced: int = 0
    sums: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    @property
    def priced(self) -> int:
        return self.count - self.unpriced

    @property
    def total(self) -> str:
        return " and ".join(money_text(amount, currency) for currency, amount in sorted(self.sums.items()))


def tallies_by_project(charges: Charges) -> dict[UUID, Tally]:
    figures = {"count": Count("*"), "priced": Count("amount"), "sum": Sum("amount")}
    groups = charges.order_by().values_list("project", "currency").annotate(**figures)
    tallies: dict[UUID, Tally] = defaultdict(Tally)
    for project, currency, count, priced, amount in groups:
        tallies[project].count += count
        tallies[project].unpriced += count - priced
        if priced:
            tallies[project].sums[currency] += amount
    return dict(tallies)


def added_up(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.count += tally.count
        whole.unpriced += tally.unpriced
        for currency, amount in tally.sums.items():
            whole.sums[currency] += amount
    return whole


def largest_projects(tallies: dict[UUID, Tally], most: int) -> list[tuple[Project, Tally]]:
    """Return the projects that have the most of these charges."""
    keys = sorted(tallies, key=lambda key: (-tallies[key].count, key))[:most]
    projects = Project.objects.select_related("client").defer("external").in_bulk(keys)
    return [(projects[key], tallies[key]) for key in keys]


def newest_project_codes() -> list[tuple[str, str]]:
    """Return the codes, with their names, to suggest as one is typed."""
    return list(Project.objects.order_by("-created_at").values_list("code", "name")[:_MOST_SUGGESTED])
