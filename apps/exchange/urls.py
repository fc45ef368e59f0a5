from django.urls import path

from . import views

urlpatterns = [
    path("exchange/", views.exchange, name="exchange"),
    path("projects/<uuid:pk>/exchange/", views.project_exchange, name="project-exchange"),
    path("exchange/imports/new/", views.new_import, name="import-new"),
    path("exchange/imports/<uuid:pk>/", views.import_page, name="import"),
    path("exchange/imports/<uuid:pk>/confirm/", views.confirm, name="import-confirm"),
    path("exchange/imports/<uuid:pk>/file/", views.import_file, name="import-file"),
    path("exchange/exports/<uuid:pk>/", views.export_page, name="export"),
    path("exchange/exports/<uuid:pk>/file/", views.export_file, name="export-file"),
]
