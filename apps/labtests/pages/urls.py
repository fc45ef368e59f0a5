"""The routes of the record pages."""

from django.urls import path

from . import conflicts, views

urlpatterns = [
    path("projects/<uuid:pk>/samples/", views.project, name="project-samples"),
    path("projects/<uuid:pk>/tests/", views.tests, name="project-tests"),
    path("samples/", views.samples, name="samples"),
    path("samples/<uuid:pk>/", views.sample, name="sample"),
    path("samples/<uuid:pk>/tests/", views.add_test, name="test-new"),
    path("samples/<uuid:pk>/governing/", conflicts.choose_governing, name="sample-governing"),
    path("tests/", views.tests, name="tests"),
]
