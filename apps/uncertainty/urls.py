"""The pages of uncertainty."""

from django.urls import path

from . import views

urlpatterns = [
    path("tests/<uuid:pk>/uncertainty/", views.budget, name="test-budget"),
    path("samples/<uuid:pk>/close-calls/", views.close_calls, name="sample-close-calls"),
    path("quality/uncertainty/", views.overview, name="uncertainty"),
    path("quality/uncertainty/certificates/", views.choose_for_certificates, name="uncertainty-certificates"),
    path("quality/uncertainty/figures/new/", views.edit_figure, name="precision-new"),
    path("quality/uncertainty/figures/<uuid:pk>/", views.edit_figure, name="precision-edit"),
    path("quality/uncertainty/figures/<uuid:pk>/remove/", views.remove_figure, name="precision-remove"),
]
