from django.urls import path

from . import views

urlpatterns = [
    path("", views.register, name="reports"),
    path("new/", views.new, name="report-new"),
    path("<uuid:pk>/", views.detail, name="report"),
    path("<uuid:pk>/pdf/", views.file, name="report-pdf"),
]
