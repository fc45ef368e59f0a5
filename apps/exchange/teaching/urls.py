from django.urls import path

from . import form_views, import_views, lesson_views

urlpatterns = [
    path("forms/", form_views.form_list, name="forms"),
    path("forms/<uuid:pk>/", form_views.taught_form, name="form"),
    path("forms/<uuid:pk>/retire/", form_views.retire, name="form-retire"),
    path("forms/teach/", lesson_views.lesson, name="teach"),
    path("forms/teach/sheet/", lesson_views.sheet, name="teach-sheet"),
    path("forms/teach/prompts/", lesson_views.prompts, name="teach-prompts"),
    path("forms/teach/trial/", lesson_views.trial, name="teach-trial"),
    path("forms/teach/save/", lesson_views.save, name="teach-save"),
    path("forms/teach/file/", lesson_views.example_file, name="teach-file"),
    path("forms/imports/", import_views.new_import, name="form-import-new"),
    path("forms/imports/<uuid:pk>/", import_views.form_import, name="form-import"),
    path("forms/imports/<uuid:pk>/teach/<int:number>/", import_views.teach_line, name="form-import-teach"),
    path("forms/imports/<uuid:pk>/differences.<slug:file_type>", import_views.differences, name="form-differences"),
    path("tests/<uuid:pk>/teach/", lesson_views.from_worksheet, name="test-teach"),
    path("tests/<uuid:pk>/source/", form_views.source_file, name="test-source"),
]
