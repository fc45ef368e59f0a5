"""Forms for users, tokens and the laboratory."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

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
    class Meta:
        model = Laboratory
        fields = ("name", "contact", "address", "paper", "self_approval")
        help_texts = {"self_approval": "For a one-person laboratory. Reports say so of each test approved this way."}


class TokenForm(forms.Form):
    name = forms.CharField(label="What the new token is for", max_length=100)
    expires_on = forms.DateField(
        label="Last day", required=False, help_text="Blank for no end.", widget=forms.DateInput({"type": "date"})
    )
    read_only = forms.BooleanField(label="Read-only", required=False, help_text="Enough for Excel or a dashboard.")
