"""Routes of the tools, and of the page that shows an item of equipment with its tests."""

from django.urls import path

from .equipment_page import equipment_item
from .tool_pages import tool, tools

urlpatterns = [
    path("equipment/<uuid:pk>/", equipment_item, name="equipment-item"),
    path("tools/", tools, name="tools"),
    path("tools/<slug:name>/", tool, name="tool"),
]
