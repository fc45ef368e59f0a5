"""The routes of the quality pages."""

from django.urls import path

from . import register_views, views

urlpatterns = [
    path("tests/<uuid:pk>/duplicate/", views.make_duplicate, name="test-duplicate"),
    path("tests/<uuid:pk>/mark/", views.mark, name="test-mark"),
    path("quality/", views.alert_list, name="quality"),
    path("quality/answer/", views.answer, name="quality-answer"),
    path("quality/duplicates/", views.duplicates, name="quality-duplicates"),
    path("quality/duplicates/<slug:kind>/<slug:standard>/", views.method, name="quality-method"),
    path("quality/soils/", register_views.soils, name="reference-soils"),
    path("quality/soils/new/", register_views.edit_soil, name="reference-soil-new"),
    path("quality/soils/<uuid:pk>/", register_views.soil, name="reference-soil"),
    path("quality/soils/<uuid:pk>/edit/", register_views.edit_soil, name="reference-soil-edit"),
    path("quality/soils/<uuid:pk>/assign/", register_views.add_value, name="assigned-value-new"),
    path("quality/values/<uuid:pk>/", register_views.edit_value, name="assigned-value-edit"),
    path("quality/values/<uuid:pk>/remove/", register_views.remove_value, name="assigned-value-remove"),
    path("quality/rounds/", register_views.rounds, name="proficiency-rounds"),
    path("quality/rounds/new/", register_views.edit_round, name="proficiency-round-new"),
    path("quality/rounds/<uuid:pk>/", register_views.proficiency_round, name="proficiency-round"),
    path("quality/rounds/<uuid:pk>/edit/", register_views.edit_round, name="proficiency-round-edit"),
    path("quality/rounds/<uuid:pk>/score/", register_views.add_score, name="score-new"),
    path("quality/scores/<uuid:pk>/", register_views.edit_score, name="score-edit"),
    path("quality/scores/<uuid:pk>/remove/", register_views.remove_score, name="score-remove"),
]
