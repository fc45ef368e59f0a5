"""The routes of the account pages."""

from django.contrib.auth.views import LogoutView
from django.urls import include, path

from . import method_pages, offer_pages, views
from .access import PUBLIC, allow
from .definitions import views as definition_views

urlpatterns = [
    path("sign-in/", allow(PUBLIC)(views.SignIn.as_view()), name="sign-in"),
    path("sign-out/", allow(PUBLIC)(LogoutView.as_view(next_page="sign-in")), name="sign-out"),
    path("", include("apps.accounts.sign_in.urls")),
    path("setup/", views.setup, name="setup"),
    path("account/", views.account, name="account"),
    path("account/password/", views.password, name="password"),
    path("account/tokens/<uuid:pk>/revoke/", views.revoke_token, name="token-revoke"),
    path("laboratory/methods/", method_pages.methods, name="methods"),
    path("laboratory/tests/", offer_pages.tests_offered, name="tests-offered"),
    path("laboratory/definitions/", definition_views.definitions, name="definitions"),
    path("laboratory/definitions/new/", definition_views.edit, name="definition-new"),
    path("laboratory/definitions/<uuid:pk>/", definition_views.edit, name="definition"),
    path("users/", views.users, name="users"),
    path("users/new/", views.edit_user, name="user-new"),
    path("users/<int:pk>/", views.edit_user, name="user-edit"),
]
