"""The forms of quality control. The services read the numbers, so that they may carry a unit."""

from typing import Any

from django import forms
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, When

from apps.accounts.definitions.selectors import menu_with_defined
from apps.core.history.origin import LONGEST_REASON
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import result_specs
from apps.domain.measures.rounding import plain
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.measures.words import day_text
from apps.domain.quality.measure import Measure
from apps.domain.quality.watched import charted_results, numeric_results
from apps.labtests.models import Control, LabTest, Status
from apps.labtests.selectors import with_key

from .models import LONGEST_ACTION, AssignedValue, Membership, ProficiencyRound, ReferenceSoil, Score

MOST_OFFERED = 100
_UNIT_HELP = "In the result's unit, or with another, such as 118.2 pcf."


class SoilForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = ReferenceSoil
        fields = ("name", "description", "retired")


class RoundForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = ProficiencyRound
        fields = ("scheme", "name", "held_on")
        widgets = {"held_on": forms.DateInput({"type": "date"}, "%Y-%m-%d")}


class AnswerForm(forms.Form):
    action = forms.CharField(
        label="What was found, and what was done", max_length=LONGEST_ACTION, widget=forms.Textarea({"rows": 3})
    )


def heading_of(kind: Kind, standard: str, result: str) -> str:
    """Return a result's label with its stored unit, which is that of a bare number."""
    measure = Measure(kind, standard, result)
    return f"{measure.label} ({measure.unit.symbol})" if measure.unit.symbol else measure.label


class _NumbersForm(forms.Form):
    """A stored record offers only its numbers, as what they are of cannot change."""

    numbers: tuple[str, ...]

    def __init__(self, data: Any, record: AssignedValue | Score) -> None:
        super().__init__(data)
        for name in self.numbers:
            column: Any = record._meta.get_field(name)
            stored = getattr(record, name)
            self.fields[name] = forms.CharField(
                label=column.verbose_name[0].upper() + column.verbose_name[1:],
                required=not column.blank,
                max_length=60,
                help_text=column.help_text or _UNIT_HELP,
                initial="" if stored is None else plain(stored, 12),
            )

    def _ask_first(self, **fields: forms.Field) -> None:
        self.fields = fields | self.fields


class AssignedValueForm(_NumbersForm):
    numbers = ("value", "deviation")

    def __init__(self, data: Any, assigned: AssignedValue) -> None:
        super().__init__(data, assigned)
        if assigned._state.adding:
            results = [
                (kind.label, [(f"{kind.key} {name}", heading_of(kind, "", name)) for name in charted_results(kind)])
                for kind in menu_with_defined().kinds
            ]
            self._ask_first(
                result=forms.ChoiceField(choices=[("", "Choose…"), *results]),
                standard=forms.ChoiceField(choices=[("", "Choose…"), *STANDARD_NAMES.items()]),
            )

    def clean(self) -> None:
        if chosen := self.cleaned_data.get("result"):
            self.cleaned_data["kind"], self.cleaned_data["result"] = chosen.split()


class ScoreForm(_NumbersForm):
    numbers = ("assigned", "deviation", "assigned_expanded", "own_expanded")

    def __init__(self, data: Any, score: Score, tests: list[LabTest]) -> None:
        super().__init__(data, score)
        self.tests = {str(test.pk): test for test in tests}
        if score._state.adding:
            results = [(str(test), _results_of(test)) for test in tests]
            self._ask_first(result=forms.ChoiceField(choices=[("", "Choose…"), *results]))

    def clean(self) -> None:
        if chosen := self.cleaned_data.get("result"):
            test_id, self.cleaned_data["result"] = chosen.split()
            self.cleaned_data["test"] = self.tests[test_id]


def _results_of(test: LabTest) -> list[tuple[str, str]]:
    kind = test.declaration
    shown = [name for name in numeric_results(kind) if not result_specs(kind.results)[name].hidden]
    return [(f"{test.pk} {name}", heading_of(kind, test.standard, name)) for name in shown]


class MarkForm(forms.Form):
    """One list holds every mark that the test could take, so that the mark and what it names cannot disagree."""

    mark = forms.ChoiceField(label="This test is")
    reason = forms.CharField(required=False, max_length=LONGEST_REASON, help_text="Kept in the history.")
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, test: LabTest) -> None:
        member = Membership.objects.filter(test=test).first()
        current = test.duplicate_of_id or (member and (member.soil_id or member.round_id))
        super().__init__(data, initial={"mark": str(current or "client"), "version": test.version})
        soils = ReferenceSoil.objects.filter(Q(retired=False) | Q(pk=current)).order_by("name")
        rounds = ProficiencyRound.objects.order_by(_first(pk=current), "-held_on")[:MOST_OFFERED]
        offered: list[tuple[str, str, str, dict[Any, str]]] = [
            ("A duplicate of", Control.DUPLICATE, "duplicate_of", {each: _name(each) for each in _originals(test)}),
            ("A test of the reference soil", Control.REFERENCE, "soil", {each: str(each) for each in soils}),
            ("A sample of the proficiency round", Control.PROFICIENCY, "round", {each: str(each) for each in rounds}),
        ]
        self.marks: dict[str, dict[str, Any]] = {"client": {"control": ""}}
        choices: list[Any] = [("client", "The client's test")]
        for heading, control, field, names in offered:
            self.marks |= {str(record.pk): {"control": control, field: record} for record in names}
            if names:
                choices.append((heading, [(str(record.pk), name) for record, name in names.items()]))
        self.fields["mark"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        self.cleaned_data |= self.marks.get(self.cleaned_data.pop("mark", ""), {})


def _first(**match: Any) -> Case:
    return Case(When(**match, then=0), default=1)


def _originals(test: LabTest) -> QuerySet[LabTest]:
    """Return the tests that `test` could repeat: the one that it does, those of its sample, and then the newest."""
    others = LabTest.objects.exclude(status=Status.VOID).exclude(pk=test.pk)
    alike = others.filter(with_key(test.kind_key), project=test.project_id, standard=test.standard, control="")
    free = alike.exclude(status=Status.IMPORTED).filter(~Exists(others.filter(duplicate_of=OuterRef("pk"))))
    bulky = ("readings", "calculated", "external", "sample__summary", "sample__approved_summary")
    ordered = free.order_by(_first(pk=test.duplicate_of_id), _first(sample=test.sample_id), "-created_at")
    return ordered.select_related("sample").defer(*bulky)[:MOST_OFFERED]


def _name(test: LabTest) -> str:
    facts = (f"{test.cited_as} ({test.sample.reference})", day_text(test.tested_on), test.status)
    return ", ".join(filter(None, facts))
