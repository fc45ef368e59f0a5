"""The routes of the manager's page and its lists."""

from django.urls import path

from . import views

urlpatterns = [
    path("", views.overview, name="manage"),
    path("backlog/", views.backlog_list, name="manage-backlog"),
    path("turnaround/", views.turnaround_list, name="manage-turnaround"),
]
