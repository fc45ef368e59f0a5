"""The routes of a project's overview, summary, charts and reports."""

from django.urls import path

from apps.reports.views import choose_tests, of_project

from . import overview, views

urlpatterns = [
    path("", overview.overview, name="project"),
    path("key-charts/", overview.key_charts, name="project-key-charts"),
    path("summary/", views.summary, name="project-summary"),
    path("summary.<str:format>", views.download, name="project-summary-file"),
    path("charts/", views.charts, name="project-charts"),
    path("reports/", of_project, name="project-reports"),
    path("reports/tests/", choose_tests, name="report-tests"),
]
