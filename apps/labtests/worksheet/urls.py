"""The worksheet's routes."""

from django.urls import path

from . import stage_charts, views

urlpatterns = [
    path("tests/<uuid:pk>/", views.worksheet, name="test"),
    path("tests/<uuid:pk>/entries/", views.Entries.as_view(), name="test-entries"),
    path("tests/<uuid:pk>/stage-charts/", stage_charts.stage_charts, name="test-stage-charts"),
    path("worksheet/session/", views.Session.as_view(), name="worksheet-session"),
]
