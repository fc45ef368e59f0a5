from django.urls import path

from . import issuing_views, logo_views, views

urlpatterns = [
    path("", views.register, name="reports"),
    path("new/", views.new, name="report-new"),
    path("waiting/", issuing_views.waiting, name="report-waiting"),
    path("batch/", issuing_views.batch, name="report-batch"),
    path("batch/issue/", issuing_views.issue_batch, name="report-batch-issue"),
    path("check/", views.check, name="report-check"),
    path("logo/", logo_views.change, name="logo"),
    path("logo.png", logo_views.picture, name="logo-picture"),
    path("<uuid:pk>/", views.detail, name="report"),
    path("<uuid:pk>/pdf/", views.file, name="report-pdf"),
    path("<uuid:pk>/pages/<int:number>.png", views.page, name="report-page"),
    path("<uuid:pk>/again/", issuing_views.again, name="report-again"),
    path("<uuid:pk>/issue/", issuing_views.issue, name="report-issue"),
    path("<uuid:pk>/withdraw/", issuing_views.withdraw, name="report-withdraw"),
]
