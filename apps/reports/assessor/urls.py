"""The routes of the assessor's PDF."""

from django.urls import path

from . import views

urlpatterns = [
    path("", views.packs, name="assessor-packs"),
    path("<uuid:pk>/pdf/", views.file, name="assessor-pdf"),
]
