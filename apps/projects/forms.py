"""Forms for clients, projects and locations."""

from django import forms

from apps.accounts.models import Role, User

from .models import Client, Location, Project


class ClientForm(forms.ModelForm):  # type: ignore[type-arg]
    users = forms.ModelMultipleChoiceField(
        User.objects.filter(role=Role.CLIENT).order_by("username"),
        label="Users who may see this client's approved results",
        help_text="A manager adds them under Users, with the client role.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Client
        fields = ("name", "contact", "address", "users")


class ProjectForm(forms.ModelForm):  # type: ignore[type-arg]
    client = forms.ModelChoiceField(Client.objects.order_by("name"), required=False, empty_label="None")

    class Meta:
        model = Project
        fields = ("code", "name", "client", "site", "standard", "units")


class LocationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Location
        fields = ("name", "description", "easting_m", "northing_m", "ground_level_m")
        labels = {"easting_m": "Easting (m)", "northing_m": "Northing (m)", "ground_level_m": "Ground level (m)"}
