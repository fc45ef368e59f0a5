"""The outbox, one mail in it, and the mail server's page."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.models import Laboratory
from apps.core.errors import RefusalError
from apps.core.newest import newest_page
from apps.core.pages import form_page, posted
from apps.core.secret_links import without_keys
from apps.mail.models import Mail, MailSettings
from apps.mail.selectors import can_send, mail_server, site_address, waiting_mail
from apps.mail.services import send_again, try_now
from apps.notices.models import Delivery
from apps.notices.reports.services import deliver_again

from .forms import SettingsForm
from .services import save_mail_settings, send_trial


@allow(MANAGERS)
def outbox(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        try_now()
        messages.success(request, "What was waiting is being tried now.")
        return redirect("outbox")
    mails = Mail.objects.defer("body")
    if (status := request.GET.get("status")) in Mail.Status.values:
        mails = mails.filter(status=status)
    context = {
        "page": newest_page(request, mails),
        "demo": settings.GEOLAB_DEMO,
        "can_send": can_send(),
        "delayed": waiting_mail().exclude(answer="").exists(),
    }
    return render(request, "notices/outbox.html", context)


@allow(MANAGERS)
def mail(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(Mail, pk=pk)
    delivery = Delivery.objects.filter(mail=shown).first()
    if request.method != "POST":
        context = {"mail": shown, "text": _text_of(shown), "delivery": delivery, "demo": settings.GEOLAB_DEMO}
        return render(request, "notices/mail.html", context)
    try:
        if delivery:
            deliver_again(delivery, actor=user_of(request))
        else:
            send_again(shown)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("mail", pk)


def _text_of(mail: Mail) -> str:
    """The demo's links are there to be followed. In a real laboratory, a report's link is its recipient's alone."""
    if settings.GEOLAB_DEMO:
        return mail.body.replace(f"{settings.GEOLAB_USUAL_DEMO_URL}/", f"{site_address()}/")
    return without_keys(mail.body)


@allow(MANAGERS)
def server(request: HttpRequest) -> HttpResponse:
    def save(**fields: str) -> str:
        save_mail_settings(actor=user_of(request), **fields)
        return reverse("mail-server")

    stored = MailSettings.current()
    initial = {} if stored.host else {"from_name": stored.from_name or Laboratory.current().name}
    return form_page(
        request,
        SettingsForm(posted(request), instance=stored, initial=initial),
        save,
        title="Mail server",
        template="notices/server.html",
        demo=settings.GEOLAB_DEMO,
        server=mail_server(),
        overridden=stored.host,
        site=site_address(),
        trial=Mail.objects.filter(trial=True).order_by("created_at").last(),
    )


@allow(MANAGERS)
@require_POST
def trial(request: HttpRequest) -> HttpResponse:
    try:
        send_trial(actor=user_of(request), to=request.POST.get("to", ""))
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("mail-server")
