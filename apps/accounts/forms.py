"""Forms for users, tokens and the laboratory."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.urls import reverse
from django.utils.html import format_html

from apps.core.number_patterns import USUAL_PATTERN
from apps.core.time_zones import zone_names

from .models import Laboratory, User


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    """A new user needs a password; a stored one keeps theirs unless another is typed."""

    new_password = forms.CharField(
        label="Password",
        strip=False,
        max_length=200,
        validators=[validate_password],
        help_text="At least 8 characters.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    repeated = forms.CharField(label="Password again", strip=False, required=False, widget=new_password.widget)
    field_order: tuple[str, ...] = ("username", "role", "first_name", "last_name", "new_password", "repeated")

    class Meta:
        model = User
        fields: tuple[str, ...] = ("username", "role", "first_name", "last_name", "is_active")
        labels = {"is_active": "May sign in"}
        help_texts = {"username": "", "is_active": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = "Leave blank to keep the present one."
            if self.instance.is_signatory:
                self.fields["new_password"].help_text += " Setting another person's removes their signature."

    def clean(self) -> dict[str, Any]:
        super().clean()
        values = self.cleaned_data
        repeated = values.pop("repeated", "")
        if values.get("new_password", repeated) != repeated:
            self.add_error("repeated", "The two passwords differ.")
        return values


class SetupForm(UserForm):
    laboratory = forms.CharField(label="Laboratory's name", max_length=200)
    field_order = ("laboratory", "username", "first_name", "last_name")

    class Meta(UserForm.Meta):
        fields = ("username", "first_name", "last_name")


class LaboratoryForm(forms.ModelForm):  # type: ignore[type-arg]
    time_zone = forms.ChoiceField(required=False, help_text="Decides what day it is, and the times that pages show.")

    class Meta:
        model = Laboratory
        fields = (
            *("name", "contact", "address", "paper", "self_approval"),
            *("accreditation", "disclaimer", "number_pattern", "time_zone", "retention_days"),
        )
        labels = {"accreditation": "Words that go with the mark"}
        widgets = {"accreditation": forms.Textarea}
        help_texts = {
            "self_approval": "For a one-person laboratory. Reports say so of each test approved this way.",
            "paper": "A project can choose its own.",
            "retention_days": "From their receipt. Blank keeps them without end. A project can choose its own.",
            "disclaimer": "Printed after the statements that every report carries.",
            "number_pattern": "{yy} or {yyyy} is the year, and {nnnn} a count of four digits. No number comes twice.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        zones = [(name, name.replace("_", " ")) for name in zone_names()]
        self.fields["time_zone"].choices = [("", f"As the server: {settings.TIME_ZONE}"), *zones]  # type: ignore[attr-defined]
        self.fields["number_pattern"].required = False
        self.fields["accreditation"].help_text = format_html(
            'Such as the body, the standard and your number. Tick your scope under <a href="{}">Methods</a>.',
            reverse("methods"),
        )

    def clean_accreditation(self) -> str:
        return " ".join(self.cleaned_data["accreditation"].split())

    def clean_number_pattern(self) -> str:
        return self.cleaned_data["number_pattern"] or USUAL_PATTERN


class TokenForm(forms.Form):
    name = forms.CharField(label="What the new token is for", max_length=100)
    expires_on = forms.DateField(
        label="Last day", required=False, help_text="Blank for no end.", widget=forms.DateInput({"type": "date"})
    )
    read_only = forms.BooleanField(label="Read-only", required=False, help_text="Enough for Excel or a dashboard.")
