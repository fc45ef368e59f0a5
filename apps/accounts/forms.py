"""Forms for users, tokens and the laboratory."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.urls import reverse
from django.utils.html import format_html

from apps.core.number_patterns import USUAL_PATTERN
from apps.core.time_zones import zone_names
from apps.mail.message import is_address

from .models import Laboratory, User
from .selectors import users_at


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    """With no password typed, a new user is invited to choose one, and a stored one keeps theirs."""

    new_password = forms.CharField(
        label="Password",
        required=False,
        strip=False,
        max_length=200,
        validators=[validate_password],
        help_text="Leave blank to invite them to choose their own.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    repeated = forms.CharField(label="Password again", strip=False, required=False, widget=new_password.widget)
    field_order: tuple[str, ...] = ("username", "role", "first_name", "last_name", "email", "is_active")

    class Meta:
        model = User
        fields: tuple[str, ...] = ("username", "role", "first_name", "last_name", "email", "is_active")
        labels = {"email": "E-mail address", "is_active": "May sign in"}
        help_texts = {"username": "", "email": "For invitations, resets, notices and single sign-on.", "is_active": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].help_text = "Leave blank to keep the present one."
            if self.instance.is_signatory:
                self.fields["new_password"].help_text += " Setting another person's removes their signature."

    def clean_email(self) -> str:
        address: str = self.cleaned_data["email"]
        if not address or address.lower() == self.instance.email.lower():
            return address
        if not is_address(address):
            raise forms.ValidationError("Give one plain address, such as name@example.org.")
        if other := users_at(address).first():
            raise forms.ValidationError(f"This is already the address of {other.username}.")
        return address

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
        fields = ("username", "first_name", "last_name", "email")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password"].required = True
        self.fields["new_password"].help_text = "At least 8 characters."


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
