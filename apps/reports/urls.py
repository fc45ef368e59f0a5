from django.urls import path

from . import logo_views, views

urlpatterns = [
    path("", views.register, name="reports"),
    path("new/", views.new, name="report-new"),
    path("check/", views.check, name="report-check"),
    path("logo/", logo_views.change, name="logo"),
    path("logo.png", logo_views.picture, name="logo-picture"),
    path("<uuid:pk>/", views.detail, name="report"),
    path("<uuid:pk>/pdf/", views.file, name="report-pdf"),
]
