"""The forms of the mail server's page."""

from typing import Any

from django import forms
from django.conf import settings

from apps.mail.models import MailSettings

SERVER_FIELDS = ("host", "port", "security", "username", "new_password", "from_address", "from_name")


class SettingsForm(forms.ModelForm):  # type: ignore[type-arg]
    """It leaves out whatever the environment decides."""

    new_password = forms.CharField(
        label="Password",
        required=False,
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    field_order = SERVER_FIELDS

    class Meta:
        model = MailSettings
        fields = ("host", "port", "security", "username", "from_address", "from_name", "site_address")
        labels = {"site_address": "GeoLab's address, for links"}
        widgets = {"username": forms.TextInput({"autocomplete": "off"})}
        help_texts = {
            "host": "Such as smtp.example.org. Blank sends no mail.",
            "port": "Blank is 587 with STARTTLS, 465 with TLS, else 25.",
            "security": "Leave it off only on your own network.",
            "username": "Blank if the server asks for none.",
            "from_address": "Replies and bounces go there.",
            "site_address": "As recipients reach it, such as https://lab.example.org.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.password:
            self.fields["new_password"].help_text = "One is saved. Leave blank to keep it."
        for name in SERVER_FIELDS if settings.GEOLAB_SMTP_HOST or settings.GEOLAB_DEMO else ():
            del self.fields[name]
        if settings.GEOLAB_URL or settings.GEOLAB_DEMO:
            del self.fields["site_address"]
