from django.urls import path

from . import views

urlpatterns = [
    path("", views.manual, name="manual"),
    path("on/<slug:topic>/", views.topic, name="manual-topic"),
    path("<path:address>", views.manual, name="manual-page"),
]
