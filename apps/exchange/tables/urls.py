from django.urls import path

from . import views

urlpatterns = [
    path("lists/", views.new_import, name="table-import-new"),
    path("lists/<uuid:pk>/", views.table_import, name="table-import"),
    path("lists/templates/<slug:subject>.<slug:file_type>", views.template, name="table-template"),
    path("tests/<uuid:pk>/table/", views.worksheet_table, name="test-table"),
    path("tools/<slug:kind>/table/", views.calculator_table, name="tool-table"),
]
