"""Forms for clients, projects and locations."""

from typing import Any

from django import forms

from apps.accounts.models import PAPERS, Role, User
from apps.domain.measures.position import read_length
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import UNIT_SYSTEMS, shown_unit

from .house_style import house_style
from .models import Client, Location, Project
from .selectors import projects_on_offer

COORDINATES = {"easting_m": "Easting", "northing_m": "Northing", "ground_level_m": "Ground level"}


class LengthField(forms.CharField):
    """Takes a length in the project's unit, or with its own unit, and gives metres."""

    def __init__(self, label: str, stored: float | None, units: str) -> None:
        self.stored, self.units, unit = stored, units, shown_unit("length_m", units)
        self.shown = "" if stored is None else plain(unit.of(stored), 6 if abs(stored) < 100 else 11)
        super().__init__(label=f"{label} ({unit.symbol})", required=False, max_length=40)

    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        if text == self.shown:  # converting there and back must not move a length that nobody touched
            return self.stored
        try:
            return read_length(text, "length_m", self.units) if text else None
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None


def ask_lengths(form: "forms.ModelForm[Any]", labels: dict[str, str]) -> None:
    """Ask for these lengths of a project's record in that project's unit, or in metres while it has no project."""
    units = form.instance.project.units if form.instance.project_id else "mg_m3"
    for name, label in labels.items():
        form.fields[name] = length = LengthField(label, getattr(form.instance, name), units)
        form.initial[name] = length.shown


class ClientForm(forms.ModelForm):  # type: ignore[type-arg]
    users = forms.ModelMultipleChoiceField(
        User.objects.filter(role=Role.CLIENT).order_by("username"),
        label="Users who may see this client's approved results",
        help_text="A manager adds them under Users, with the client role, and can limit each to chosen projects.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Client
        fields = ("name", "contact", "address", "users")


class ChosenProjectsForm(forms.Form):
    """Which of their client's projects one user sees."""

    all_projects = forms.TypedChoiceField(
        label="May see",
        choices=(("all", "All this client's projects, later ones too"), ("chosen", "Only the projects ticked below")),
        coerce=lambda choice: choice == "all",
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, user: User) -> None:
        chosen = list(user.chosen_projects.all())
        super().__init__(data, initial={"all_projects": "all" if user.all_projects else "chosen", "projects": chosen})
        self.fields["projects"] = forms.ModelMultipleChoiceField(
            projects_on_offer(user),
            label="Chosen projects",
            required=False,
            help_text="With “Only” and no tick, they see no project.",
            widget=forms.CheckboxSelectMultiple,
        )


class ProjectForm(forms.ModelForm):  # type: ignore[type-arg]
    client = forms.ModelChoiceField(Client.objects.order_by("name"), required=False, empty_label="None")
    paper = forms.ChoiceField(label="Paper for reports", choices=[("", "As the laboratory's"), *PAPERS], required=False)

    class Meta:
        model = Project
        fields = ("code", "name", "client", "site", "standard", "units", "paper", "retention_days")


class NewProjectForm(ProjectForm):
    """Starts from the standard and units of the projects that the laboratory has."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        style = house_style()
        self.initial["standard"] = style.standard
        if style.units:
            self.initial["units"] = style.units
        elif Project.objects.exists():
            choices = [("", "As the last project of this standard"), *UNIT_SYSTEMS.items()]
            self.fields["units"] = forms.ChoiceField(choices=choices, required=False)
            self.initial["units"] = ""

    def clean_units(self) -> str:
        alike = Project.objects.filter(standard=self.cleaned_data.get("standard", "")).order_by("-created_at")
        return str(self.cleaned_data["units"] or (alike.first() or Project()).units)


class LocationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Location
        fields = ("name", "description", "easting_m", "northing_m", "ground_level_m")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ask_lengths(self, COORDINATES)
