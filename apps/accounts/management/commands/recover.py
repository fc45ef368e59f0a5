"""The way back in for a manager whom no other manager can help."""

from argparse import ArgumentParser
from typing import Any

from axes.utils import reset as lift_lockout
from django.core.management.base import BaseCommand, CommandError

from apps.accounts.models import Role, User
from apps.accounts.selectors import active_staff, has_second_factor
from apps.accounts.sign_in import factors, links


class Command(BaseCommand):
    help = "Lift a user's lockout, and print a one-time link with which they choose a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--remove-second-factor", action="store_true", help="for a lost phone and recovery codes")

    def handle(self, *args: Any, username: str, remove_second_factor: bool, **options: Any) -> None:
        if not (user := User.objects.filter(username=username, is_active=True).first()):
            managers = ", ".join(active_staff().filter(role=Role.MANAGER).values_list("username", flat=True))
            raise CommandError(f"There is no active user named {username!r}. The managers are: {managers or 'none'}.")
        lift_lockout(username=username)
        factors.forget_wrong_codes(user)
        self.stdout.write(f"{username} is not locked out.")
        if remove_second_factor:
            factors.reset(user, actor=None)
            self.stdout.write("Their second factor is removed.")
        elif has_second_factor(user):
            self.stdout.write("They still need their second factor. If it is lost, add --remove-second-factor.")
        link = links.make_link(user, actor=None)
        where = "this path at GeoLab's address" if link.startswith("/") else "this link"
        self.stdout.write(f"To choose a new password, open {where}. It works once, for seven days.\n{link}")
