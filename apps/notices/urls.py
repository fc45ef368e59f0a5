from django.urls import path

from .outbox import views as outbox
from .reports import views as reports
from .staff import views as staff

urlpatterns = [
    path("mail/", outbox.outbox, name="outbox"),
    path("mail/<uuid:pk>/", outbox.mail, name="mail"),
    path("mail/server/", outbox.server, name="mail-server"),
    path("mail/server/test/", outbox.trial, name="mail-trial"),
    path("account/notices/", staff.choose, name="notices"),
    path("projects/<uuid:pk>/distribution/", reports.distribution, name="project-distribution"),
    path("reports/<uuid:pk>/send/", reports.send, name="report-send"),
    path("deliveries/<uuid:pk>/again/", reports.again, name="delivery-again"),
    path("sent/<slug:link>/", reports.sent, name="sent-report"),
    path("sent/<slug:link>/pdf/", reports.sent_file, name="sent-report-pdf"),
]
