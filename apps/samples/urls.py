"""The routes of the sample form."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/samples/new/", views.new_sample, name="sample-new"),
    path("samples/<uuid:pk>/edit/", views.edit_sample, name="sample-edit"),
]
