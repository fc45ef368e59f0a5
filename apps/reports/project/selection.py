"""Choosing and ordering a project's samples. The summary, its download and the charts take the same choice."""

from typing import Any

from django import forms
from django.db.models import Case, F, FloatField, Func, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.fields.json import KT, KeyTextTransform, KeyTransform
from django.db.models.functions import Cast, Coalesce
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.accounts.selectors import offered_menu
from apps.core.ordering import naturally
from apps.core.pages import searched
from apps.domain.classification import OWN_SYSTEM
from apps.domain.measures.rounding import exact
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.spelling import spelt
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.sample_list import made_in_place
from apps.projects.models import Project
from apps.reports.columns import COMPACTION, DRY_DENSITY, INDEX, PEAK, STRENGTH
from apps.samples.selectors import for_the_client

COLUMNS = (*INDEX, DRY_DENSITY, *PEAK)
_FILTERED_TOO = ("k_m_s", "mcv")  # beside the index properties, where a test that gives them is offered
_NOISE_M = 1e-6  # a depth typed in feet comes back from metres a hair off


def _number(label: str, placeholder: str) -> forms.FloatField:
    widget = forms.NumberInput({"aria-label": label, "placeholder": placeholder})
    return forms.FloatField(label=label, required=False, widget=widget)


def has_one_of(tests: QuerySet[LabTest]) -> Case:
    """Return whether a sample has any of these tests.

    Within a CASE, PostgreSQL reads them once into a hash. It is free to answer EXISTS, or a bare IN, by reading them
    again for each sample, and does so when its statistics are older than the project.
    """
    return Case(When(pk__in=tests.order_by().values("sample").distinct(), then=True), default=False)


class Selection(forms.Form):
    location = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    soil = forms.ChoiceField(label="Class", required=False, widget=forms.Select({"aria-label": "Class"}))
    top, base = _number("Depth from", "from"), _number("Depth to", "to")
    result = forms.ChoiceField(
        required=False,
        widget=forms.Select({"aria-label": "Result to filter by"}),
    )
    least, most = _number("Result from", "from"), _number("Result to", "to")
    untested = forms.BooleanField(label="Untested too", required=False)

    def __init__(self, request: HttpRequest, project: Project) -> None:
        super().__init__(request.GET)
        self.request, self.project, self.is_client = request, project, user_of(request).is_client
        self.summary = "approved_summary" if self.is_client else "summary"
        self.depth_unit = shown_unit("depth_m", project.units)
        self.ticked = [number for number in request.GET.getlist("sample") if number.isprintable()]
        places = project.locations.order_by(naturally("name")).values_list("pk", "name")
        classes = self._all().exclude(soil=None).order_by("soil").values_list("soil", flat=True).distinct()
        fields: Any = self.fields
        fields["location"].choices = [(str(pk), name) for pk, name in places]
        fields["result"].choices = [(column.key, spelt(column.label, project.standard)) for column in INDEX]
        menu = offered_menu()
        further = (each for each in STRENGTH if each.key in _FILTERED_TOO and menu.gives(each.key))
        fields["result"].choices += [
            (each.key, ", ".join(filter(None, (each.label, each.unit(project.units))))) for each in further
        ]
        fields["soil"].choices = [("", "Any class"), *((name, name) for name in classes)]

    def tests(self) -> QuerySet[LabTest]:
        """Return the project's tests whose results this user may see."""
        tests = LabTest.objects.filter(project=self.project, control="")
        tests = tests.exclude(status__in=(Status.VOID, Status.SCHEDULED))
        return tests.filter(standing__isnull=False) if self.is_client else tests

    def samples(self) -> QuerySet[Any]:
        """Return the chosen samples, each with its `soil`, in the order that `?sort=` names."""
        if not self.is_valid():
            return self._all().none()
        given, wanted = self.cleaned_data, Q()
        if self.ticked:
            wanted &= Q(lab_number__in=self.ticked)
        if not given["untested"]:
            wanted &= Q(has_one_of(self.tests()))
        if given["location"]:
            wanted &= Q(location__in=given["location"])
        if given["soil"]:
            wanted &= Q(soil=given["soil"])
        if given["top"] is not None:
            wanted &= Q(depth_top_m__gte=given["top"] * self.depth_unit.size - _NOISE_M)
        if given["base"] is not None:
            wanted &= Q(depth_top_m__lte=given["base"] * self.depth_unit.size + _NOISE_M)
        result = given["result"] or INDEX[0].key
        unit = shown_unit(result, self.project.units)
        for end, lookup in (("least", "figure__gte"), ("most", "figure__lte")):
            if given[end] is not None:
                wanted &= Q((lookup, float(exact(given[end] * unit.size))))
        found = self._all().alias(figure=self._reported(result)).filter(wanted)
        found = searched(self.request, found, "lab_number", "reference", "description", "location__name")
        return found.order_by(*self._order())

    @property
    def sort(self) -> str:
        return self.request.GET.get("sort") or "location"

    def _all(self) -> QuerySet[Any]:
        verdict = f"{self.summary}__classification__{OWN_SYSTEM[self.project.standard]}"
        soil = Coalesce(KT(f"{verdict}__symbol"), KT(f"{verdict}__group"), output_field=TextField())
        return self.project.samples.filter(for_the_client()).annotate(soil=soil)

    def _reported(self, key: str) -> Case:
        """The figure as the table prints it: a liquid limit of 49.6 is shown as 50, and is found from 50."""
        path = f"{self.summary}__reported__{key}"
        return Case(When(Q((f"{path}__regex", r"^-?\d+(\.\d+)?(e-?\d+)?$")), then=Cast(KT(path), FloatField())))

    def _of_deciding_test(self, key: str) -> Subquery:
        """A result of the field test that the table prints, which `columns.how_sound` puts first."""

        def result(name: str) -> Cast:
            results = KeyTransform("results", Coalesce("standing__calculated", "calculated"))
            return Cast(KeyTextTransform(name, results), FloatField())

        tests = self.tests().filter(made_in_place(), sample=OuterRef("pk"))
        tests = tests.alias(outcome=Coalesce("standing__verdict", "verdict"))
        worst = Case(When(outcome="fail", then=0), When(outcome="cannot_tell", then=1), default=2)
        cleared = Case(When(cleared_by=None, then=False), default=True)
        ordered = tests.order_by(cleared, worst, result(COMPACTION.key).asc(nulls_last=True), "created_at")
        return Subquery(ordered.values(figure=result(key))[:1])

    def _order(self) -> list[Any]:
        keys: dict[str, Any] = {
            "location": naturally("location__name"),
            **dict.fromkeys(("depth", "depth_m"), F("depth_top_m")),
            "sample": F("lab_number"),
            "soil": F("soil"),
            **{each.key: Cast(KT(f"{self.summary}__properties__{each.key}"), FloatField()) for each in COLUMNS},
        }
        for each in PEAK:  # by the one that the table prints
            used = KT(f"{self.summary}__peaks__0__results__{each.key}")
            keys[each.key] = Coalesce(Cast(used, FloatField()), keys[each.key])
        keys[DRY_DENSITY.key] = Coalesce(self._of_deciding_test(DRY_DENSITY.key), keys[DRY_DENSITY.key])
        keys[COMPACTION.key] = self._of_deciding_test(COMPACTION.key)
        for each in STRENGTH:  # by the first line that has it
            path = Value(f"$.strengths[*].values.{each.key}")
            keys[each.key] = Cast(Func(F(self.summary), path, function="jsonb_path_query_first"), FloatField())
        first = keys.get(self.sort.removeprefix("-"), keys["location"])
        first = first.desc(nulls_last=True) if self.sort.startswith("-") else first.asc(nulls_last=True)
        return [first, keys["location"], "depth_top_m", "lab_number"]
