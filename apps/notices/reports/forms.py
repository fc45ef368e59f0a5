"""The forms for a distribution list and for sending one report."""

from django import forms

from apps.notices.models import SendAs

from .recipients import LONGEST_TEXT, MOST_RECIPIENTS, Recipient, read_recipients
from .services import LARGEST_ATTACHMENT_MB

_EXAMPLE = "Resident engineer <site@example.org>\nrecords@example.org"


class SendForm(forms.Form):
    recipients = forms.CharField(
        label="To",
        required=False,
        max_length=LONGEST_TEXT,
        help_text=f"One to a line, at most {MOST_RECIPIENTS}. Each gets a mail of their own, and needs no account.",
        widget=forms.Textarea({"class": "tall", "placeholder": _EXAMPLE, "spellcheck": "false"}),
    )
    send_as = forms.ChoiceField(
        choices=SendAs.choices,
        widget=forms.RadioSelect,
        help_text=f"A PDF above {LARGEST_ATTACHMENT_MB} MB always goes as a link. Anyone who has a link can open it.",
    )

    def clean_recipients(self) -> list[Recipient]:
        return read_recipients(self.cleaned_data["recipients"])


class DistributionForm(SendForm):
    on_issue = forms.BooleanField(
        label="Send each report when it is issued",
        required=False,
        help_text="Otherwise an engineer sends it from its page. A preview is never sent.",
    )
