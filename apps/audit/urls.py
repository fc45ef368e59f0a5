"""The routes of the history pages and the stale list."""

from django.urls import path

from . import history_pages, recheck_pages, stale_pages

urlpatterns = [
    path("history/", history_pages.laboratory, name="history"),
    path("history/<str:type>/<str:pk>/", history_pages.record, name="record-history"),
    path("tests/<uuid:pk>/history/", history_pages.test, name="test-history"),
    path("stale/", stale_pages.stale, name="stale"),
    path("stale/cause/", stale_pages.cause, name="stale-cause"),
    path("stale/reports/reissue/", stale_pages.reissue_ready, name="stale-reissue-ready"),
    path("stale/upgrade/", recheck_pages.rechecks, name="rechecks"),
    path("stale/reports/<uuid:pk>/reissue/", stale_pages.reissue, name="stale-reissue"),
]
