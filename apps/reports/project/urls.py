"""The routes of a project's Summary, Charts and Reports tabs."""

from django.urls import path

from apps.reports.views import choose_tests, of_project

from . import views

urlpatterns = [
    path("summary/", views.summary, name="project-summary"),
    path("summary.<str:format>", views.download, name="project-summary-file"),
    path("charts/", views.charts, name="project-charts"),
    path("reports/", of_project, name="project-reports"),
    path("reports/tests/", choose_tests, name="report-tests"),
]
