"""Sets up every connection, and has it tell the history's triggers who is writing."""

from django.apps import AppConfig
from django.core.signals import request_finished
from django.db.backends.signals import connection_created

from .connections import set_up_session
from .history.origin import watch_writes
from .time_zones import leave_zone


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        connection_created.connect(set_up_session)
        connection_created.connect(watch_writes)
        request_finished.connect(leave_zone)
