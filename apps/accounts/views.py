"""Signing in, the first run, one's own account, and the manager's pages."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.db.models import Count, F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.core.errors import InvalidError
from apps.core.pages import form_page, page_of, posted, searched, show_refusal

from . import services
from .access import EVERYONE, MANAGERS, PUBLIC, allow, user_of
from .forms import SetupForm, TokenForm, UserForm
from .models import Laboratory, Role, SignInSettings, User
from .selectors import has_second_factor, second_factor_exists
from .sign_in import links
from .sign_in.providers import current_provider
from .sign_in.steps import BACKEND, begin_sign_in


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "demo_users": Role.values if settings.GEOLAB_DEMO else [],
            "first_run": not User.objects.exists(),
            "laboratory": Laboratory.current(),
            "provider": current_provider(),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        name = request.POST.get("demo")
        if settings.GEOLAB_DEMO and name in Role.values:
            user = get_object_or_404(User, username=name, is_active=True)
            return begin_sign_in(request, user, then=self.get_success_url())
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        return begin_sign_in(self.request, form.get_user(), then=self.get_success_url())


@allow(PUBLIC)
@never_cache
def setup(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("sign-in")
    if not (code := settings.GEOLAB_SETUP_CODE) or not constant_time_compare(request.GET.get("code", ""), code):
        raise PermissionDenied("Open the set-up address that GeoLab printed when it last started, with its code.")

    def save(**fields: Any) -> str:
        login(request, services.set_up(**fields), BACKEND)
        return reverse("home")

    note = "Name the laboratory and make its manager's account. The manager adds everyone else."
    return form_page(request, SetupForm(posted(request)), save, title="Set up GeoLab", note=note)


@allow(EVERYONE)
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, form, secret = user_of(request), TokenForm(posted(request)), ""
    if form.is_valid():
        try:
            _, secret = services.create_token(user=user, **form.cleaned_data)
        except InvalidError as refusal:
            show_refusal(form, refusal)
        else:
            form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": user.tokens.order_by("created_at")}
    return render(request, "accounts/account.html", context | {"has_factor": has_second_factor(user)})


@allow(EVERYONE)
@require_POST
def revoke_token(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    services.revoke_token(get_object_or_404(user.tokens, pk=pk), actor=user)
    messages.success(request, "The token no longer works.")
    return redirect("account")


@allow(EVERYONE)
def password(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(user_of(request), posted(request))

    def save(**_: Any) -> str:
        user = form.save(commit=False)
        user.save(update_fields=["password"])  # this alone, so as not to undo a deactivation made meanwhile
        update_session_auth_hash(request, user)
        return reverse("account")

    return form_page(request, form, save, title="Change password", back=reverse("account"))


@allow(MANAGERS)
def users(request: HttpRequest) -> HttpResponse:
    everyone = User.objects.annotate(has_factor=second_factor_exists()).order_by("-is_active", "username")
    found = searched(request, everyone, "username", "first_name", "last_name", "email")
    still_theirs = Q(chosen_projects__client__users=F("pk"))
    found = found.annotate(chosen_count=Count("chosen_projects", filter=still_theirs)).prefetch_related("clients")
    context = {"page": page_of(request, found), "factor_roles": SignInSettings.current().second_factor_roles}
    return render(request, "accounts/users.html", context)


@allow(MANAGERS)
def edit_user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user, back = User() if pk is None else get_object_or_404(User, pk=pk), reverse("users")

    def save(**fields: Any) -> str:
        if services.save_user(user, actor=user_of(request), **fields) == request.user:
            update_session_auth_hash(request, user)
        if pk or fields["new_password"] or not user.is_active:
            return back
        if not (user.email and links.can_mail()):
            return reverse("user-access", args=[user.pk])
        links.mail_link(user, actor=user_of(request))
        messages.success(request, f"An invitation is on its way to {user.email}.")
        return back

    title = f"Edit {user}" if pk else "New user"
    note = "A user with the client role sees nothing until you tick them on their client's page. "
    note += "To limit them to chosen projects, follow the link under Sees in the list of users."
    return form_page(request, UserForm(posted(request), instance=user), save, title=title, back=back, note=note)
