"""The routes of the ways in. None of allauth's own is included, so there is no page to sign up on."""

from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.generic import RedirectView

from apps.accounts.access import PUBLIC, allow

from . import factor_pages, link_pages, manager_pages, provider_pages

_to_sign_in = allow(PUBLIC)(RedirectView.as_view(pattern_name="sign-in", query_string=True))
_ask_for_reset = allow(PUBLIC)(link_pages.AskForReset.as_view())
_choose_password = allow(PUBLIC)(never_cache(link_pages.ChoosePassword.as_view()))

urlpatterns = [
    # allauth looks these three up by name.
    path("sign-in/again/", _to_sign_in, name="account_login"),
    path("sign-in/reset/", _ask_for_reset, name="account_reset_password"),
    path("sign-in/link/<slug:uidb36>/<slug:key>/", _choose_password, name="account_reset_password_from_key"),
    path("sign-in/code/", factor_pages.sign_in_code, name="sign-in-code"),
    path("sign-in/sso/", provider_pages.start, name="single-sign-on"),
    path("sign-in/sso/callback/", provider_pages.callback, name="single-sign-on-callback"),
    path("account/second-factor/", factor_pages.second_factor, name="second-factor"),
    path("account/second-factor/set-up/", factor_pages.set_up, name="second-factor-set-up"),
    path("users/<int:pk>/sign-in/", manager_pages.access, name="user-access"),
    path("users/second-factor/", manager_pages.required_roles, name="second-factor-roles"),
    path("users/single-sign-on/", manager_pages.provider, name="single-sign-on-settings"),
]
