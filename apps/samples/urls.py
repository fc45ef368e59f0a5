"""The routes that change a sample."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/samples/new/", views.new_sample, name="sample-new"),
    path("samples/<uuid:pk>/edit/", views.edit_sample, name="sample-edit"),
    path("samples/<uuid:pk>/void/", views.void, name="sample-void"),
    path("samples/<uuid:pk>/restore/", views.restore, name="sample-restore"),
    path("samples/void/", views.void_list, name="void-samples"),
]
