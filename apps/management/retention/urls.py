"""The routes of the sample store, which all staff use."""

from django.urls import path

from . import views

urlpatterns = [
    path("retention/", views.past_retention, name="retention"),
    path("in-store/", views.in_store, name="in-store"),
    path("disposed/", views.disposed_of, name="disposed"),
    path("dispose/", views.dispose, name="dispose"),
    path("<uuid:pk>/undo-disposal/", views.undo, name="disposal-undo"),
]
