"""Technicians of one project, who each type into a worksheet of their own."""

import json
from dataclasses import dataclass
from http.client import HTTPConnection

from tests.support.lab import Lab

PROJECT = "R-104-20"
_CSRF = "x" * 32
# Each gets an account, a session and a repeat of an approved test of one of the five main kinds, with its sources.
_HIRE = """
import json
from django.test import Client
from apps.domain.paths import leaves
from apps.labtests.services import create_test
kinds = dict(sieve="retained_g", hydrometer="reading", atterberg="wet_g", proctor="wet_g", sand_cone="wet_g")
approved, taken = LabTest.objects.filter(project__code=project, status="approved"), []
for number in range(count):
    kind, cell = list(kinds.items())[number % 5]
    models = approved.filter(kind=kind).order_by("sample__lab_number", "created_at")
    model = models.exclude(sample__in=taken).first() or models.first()
    taken.append(model.sample_id)
    user = User.objects.create(username=f"technician{number}")
    uses = {source.kind: source.pk for source in model.sources.all() if source.kind in model.uses}
    copied = dict(readings=model.readings, standard=model.standard, uses=uses)
    test = create_test(sample=model.sample, kind=kind, actor=user, **copied)
    path, value = next(leaf for leaf in leaves(model.readings) if leaf[0].endswith(f".{cell}") or leaf[0] == cell)
    browser = Client()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    print(json.dumps([user.pk, browser.session.session_key, str(test.pk), kind, path, float(value)]))
"""


@dataclass
class Technician:
    line: HTTPConnection
    user: int
    session: str
    test: str
    kind: str
    path: str
    reading: float
    version: int = 1
    saves: int = 0
    errors: int = 0
    typed: str = ""

    def save(self) -> None:
        """Retype one reading, as the worksheet sends it."""
        self.saves += 1
        self.typed = f"{self.reading + self.saves % 40 / 100:.2f}"
        changes = {f"readings.{self.path}": self.typed}
        body = {"user": self.user, "units": "pcf", "version": self.version, "changes": changes}
        cookies = f"demo_sessionid={self.session}; csrftoken={_CSRF}"
        headers = {"Cookie": cookies, "X-CSRFToken": _CSRF, "Content-Type": "application/json"}
        self.line.request("POST", f"/tests/{self.test}/entries/", json.dumps(body).encode(), headers)
        reply = self.line.getresponse()
        self.version = json.load(reply).get("version", self.version)
        self.errors += reply.status != 200

    def lost_a_write(self, lab: Lab) -> bool:
        test = lab.call("engineer", f"tests/{self.test}/")
        stored = test["typed_readings"]
        for key in self.path.split("."):
            stored = stored[int(key) if key.isdecimal() else key]
        return (test["version"], stored) != (self.saves + 1, self.typed)


def hire(lab: Lab, count: int) -> list[Technician]:
    hired = lab.run("manage", "shell", "-v0", "-c", f"project, count = {PROJECT!r}, {count}{_HIRE}")
    assert not hired.returncode, hired.stderr
    return [
        Technician(HTTPConnection("127.0.0.1", lab.port, timeout=60), *json.loads(line))
        for line in hired.stdout.splitlines()
    ]
