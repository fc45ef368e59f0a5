"""Reading a project's field density tests as a user may see them."""

from typing import Any

from django import forms
from django.db.models import Count, Q, QuerySet
from django.urls import reverse

from apps.accounts.models import User
from apps.domain.position import read_length
from apps.domain.registry import KINDS
from apps.domain.specification import OUTCOMES
from apps.domain.specification_charts import FieldTest
from apps.domain.units import shown_unit
from apps.labtests.failures import is_open_failure, with_verdict
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

METHODS = {name: kind.label for name, kind in KINDS.items() if kind.in_place}
MOST_CHARTED = 2000
MOST_PROCTORS = 200
_PLACED = ("tested_on", "station_m", "offset_m", "easting_m", "northing_m", "latitude_deg", "longitude_deg")


def _seen(user: User, name: str) -> str:
    """Return the path to a test's content: a client's is in the revision that stands."""
    return f"standing__{name}" if user.is_client else name


def field_tests(project: Project, user: User) -> QuerySet[LabTest]:
    """Return the tests in a project's log, the latest first."""
    tests = visible_tests(user).filter(project=project, kind__in=METHODS)
    return tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).order_by(
        f"-{_seen(user, 'tested_on')}", "-created_at"
    )


def tally(tests: QuerySet[LabTest], user: User) -> dict[str, int]:
    counts = {f"{name}ed": Count("pk", filter=with_verdict(name, user)) for name in ("pass", "fail")}
    counts["unsure"] = Count("pk", filter=with_verdict("cannot_tell", user))
    return tests.aggregate(tests=Count("pk"), open=Count("pk", filter=is_open_failure(user)), **counts)


def points_of(tests: QuerySet[LabTest], user: User) -> list[FieldTest]:
    """Return the latest tests as points, without reading their readings or working."""
    content = ("calculated__results", "judgement", "calculated__inputs__max_dry_density_mg_m3__label", "lift", *_PLACED)
    rows = tests.values_list("pk", "sample__reference", "cleared_by", *(_seen(user, name) for name in content))
    points = []
    for pk, reference, cleared_by, results, judgement, proctor, lift, *placed in rows[:MOST_CHARTED]:
        percent = results.get("relative_compaction_pct")
        note = ", ".join(filter(None, (reference, lift and f"lift {lift}", percent and f"{percent:.1f} %")))
        link = reverse("test", args=[pk])
        points.append(FieldTest(results, judgement, note, link, bool(cleared_by), proctor or "", *placed))
    return points


class LogFilters(forms.Form):
    verdict = forms.ChoiceField(choices=[("", "Any"), *OUTCOMES.items(), ("open", "Open failure")])
    kind = forms.ChoiceField(label="Method", choices=[("", "Any"), *METHODS.items()])
    proctor = forms.ChoiceField()
    lift = forms.CharField(max_length=40)
    station_from = forms.CharField(max_length=40)
    station_to = forms.CharField(max_length=40)
    date_from = forms.DateField(label="Tested from", widget=forms.DateInput({"type": "date"}))
    date_to = forms.DateField(label="Tested to", widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, project: Project, user: User) -> None:
        super().__init__(data)
        self.units, self.user = project.units, user
        proctors = visible_tests(user).filter(project=project, kind="proctor").order_by("-created_at")
        named = proctors.values_list("pk", "sample__lab_number", "sample__reference")[:MOST_PROCTORS]
        self.fields["proctor"] = forms.ChoiceField(choices=[("", "Any"), *((pk, f"{a} ({b})") for pk, a, b in named)])
        for end in ("from", "to"):
            self.fields[f"station_{end}"].label = f"Station {end} ({shown_unit('station_m', project.units).symbol})"
        for field in self.fields.values():
            field.required = False

    def clean(self) -> None:
        for name in ("station_from", "station_to"):
            try:
                if text := self.cleaned_data.get(name):
                    self.cleaned_data[name] = read_length(text, "station_m", self.units)
            except ValueError as problem:
                self.add_error(name, str(problem))

    def narrow(self, tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
        if not self.is_valid():
            return tests.none()
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        lookups = {"proctor": "calculated__used__proctor", "lift": "lift__iexact"}
        lookups |= {"station_from": "station_m__gte", "station_to": "station_m__lte"}
        lookups |= {"date_from": "tested_on__gte", "date_to": "tested_on__lte"}
        wanted = Q(**{_seen(self.user, lookups[name]): value for name, value in given.items() if name in lookups})
        if "kind" in given:
            wanted &= Q(kind=given["kind"])
        if verdict := given.get("verdict"):
            wanted &= is_open_failure(self.user) if verdict == "open" else with_verdict(verdict, self.user)
        return tests.filter(wanted)
