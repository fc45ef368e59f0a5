"""The field sheet's routes."""

from django.urls import path

from . import views

urlpatterns = [
    path("", views.sheet, name="field"),
    path("worker.js", views.worker, name="field-worker"),
    path("tests/", views.FieldTests.as_view(), name="field-tests"),
    path("submit/", views.Submission.as_view(), name="field-submit"),
    path("book/", views.FieldBook.as_view(), name="field-book"),
]
