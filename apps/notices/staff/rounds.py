"""What a worker looks for, again and again."""

from datetime import timedelta

from apps.core.time_zones import laboratory_time

from .digest import send_digests
from .services import tell_of_failures

BETWEEN_ROUNDS = timedelta(seconds=20)


def send_notices() -> None:
    with laboratory_time():
        send_digests()
        tell_of_failures()
