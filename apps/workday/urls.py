"""The routes of the day's work."""

from django.urls import path

from . import bench_sheets, bulk, home, labels, oven, receive, schedule, search
from .suites import views as suites

urlpatterns = [
    path("", home.home, name="home"),
    path("receive/", receive.choose_project, name="receive-start"),
    path("projects/<uuid:pk>/receive/", receive.receive, name="receive"),
    path("projects/<uuid:pk>/receive/rows/", receive.Delivery.as_view(), name="receive-rows"),
    path("projects/<uuid:pk>/schedule/", schedule.schedule, name="schedule"),
    path("projects/<uuid:pk>/labels/", labels.labels, name="labels"),
    path("projects/<uuid:pk>/bench-sheets/", bench_sheets.scheduled_sheets, name="scheduled-sheets"),
    path("tests/<uuid:pk>/bench-sheet/", bench_sheets.sheet_of_test, name="bench-sheet"),
    path("tests/ticked/", bulk.act_on_ticked, name="ticked"),
    path("tests/ticked/bench-sheets/", bench_sheets.ticked_sheets, name="ticked-sheets"),
    path("bench-sheets/", bench_sheets.blank_sheet, name="bench-sheets"),
    path("search/", search.search, name="search"),
    path("oven/", oven.oven, name="oven"),
    path("manage/suites/", suites.suites, name="suites"),
    path("manage/suites/new/", suites.edit, name="suite-new"),
    path("manage/suites/<uuid:pk>/", suites.edit, name="suite"),
    path("manage/working-days/", suites.working_days, name="working-days"),
]
