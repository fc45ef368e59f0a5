"""The routes of the equipment pages."""

from django.urls import path

from . import views

urlpatterns = [
    path("equipment/", views.equipment, name="equipment"),
    path("equipment/new/", views.edit_item, name="equipment-new"),
    path("equipment/<uuid:pk>/edit/", views.edit_item, name="equipment-edit"),
    path("equipment/<uuid:pk>/calibrate/", views.add_calibration, name="calibration-new"),
    path("calibrations/<uuid:pk>/void/", views.void_calibration, name="calibration-void"),
    path("calibrations/<uuid:pk>/uncertainty/", views.state_uncertainty, name="calibration-uncertainty"),
]
