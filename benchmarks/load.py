"""Technicians saving while a full report builds: `python -m benchmarks.load`. It takes about two minutes."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection
from random import Random
from statistics import median, quantiles

from geolab.launch.postgres import embedded
from tests.support.lab import Lab, running

from .synthetic import grow

TECHNICIANS, INTERVAL_S, SAVES = 50, 2, 30
CSRF = "x" * 32
# Each technician gets an account, a session and a copy of one of the five main tests, over five projects.
HIRE = f"""
import json
from django.test import Client
from apps.domain.paths import leaves
from apps.labtests.services import create_test
kinds = dict(sieve="retained_g", hydrometer="reading", atterberg="wet_g", proctor="wet_g", sand_cone="wet_g")
projects = list(Project.objects.filter(code__startswith="R-").order_by("code")[:5])
for number in range({TECHNICIANS}):
    kind, cell = list(kinds.items())[number % 5]
    model = LabTest.objects.filter(project=projects[number // 10], kind=kind, status="approved")
    model = model[number % model.count()]
    user = User.objects.create(username=f"technician{{number}}")
    test = create_test(sample=model.sample, kind=kind, actor=user, readings=model.readings, standard=model.standard)
    path, value = next(leaf for leaf in leaves(model.readings) if leaf[0].endswith(f".{{cell}}") or leaf[0] == cell)
    browser = Client()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    print(json.dumps([user.pk, browser.session.session_key, str(test.pk), path, float(value)]))
"""


@dataclass
class Technician:
    user: int
    session: str
    test: str
    path: str
    reading: float
    times: list[float] = field(default_factory=list)
    errors: int = 0
    typed: str = ""

    def work(self, port: int, start: float) -> None:
        line, version = HTTPConnection("127.0.0.1", port, timeout=30), 1
        headers = {"Cookie": f"demo_sessionid={self.session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        for number in range(SAVES):
            due = start + number * INTERVAL_S
            time.sleep(max(0, due - time.perf_counter()))
            self.typed = f"{self.reading + (number + 1) / 100:.2f}"
            body = {"user": self.user, "units": "pcf", "version": version, "changes": {self.cell: self.typed}}
            address = f"/tests/{self.test}/entries/"
            line.request("POST", address, json.dumps(body), headers | {"Content-Type": "application/json"})
            reply = line.getresponse()
            version = json.load(reply).get("version", version)
            self.errors += reply.status != 200
            self.times.append(1000 * (time.perf_counter() - due))  # from when it was due, so that a backlog counts

    @property
    def cell(self) -> str:
        return f"readings.{self.path}"

    def lost_a_write(self, lab: Lab) -> bool:
        test = lab.call("engineer", f"tests/{self.test}/")
        stored = test["typed_readings"]
        for key in self.path.split("."):
            stored = stored[int(key) if key.isdecimal() else key]
        return (test["version"], stored) != (SAVES + 1, self.typed)


def main() -> None:
    with running() as lab:
        with embedded(lab.data) as url:
            grow(url, 10_000)
        hired = lab.run("manage", "shell", "-v0", "-c", HIRE)
        assert not hired.returncode, hired.stderr
        technicians = [Technician(*json.loads(line)) for line in hired.stdout.splitlines()]
        project = lab.call("engineer", "projects/?code=R-104-100")["results"][0]["id"]
        reports = 0
        with ThreadPoolExecutor(TECHNICIANS) as pool:
            starts = [time.perf_counter() + 1 + n * INTERVAL_S / TECHNICIANS for n in range(TECHNICIANS)]
            Random(1).shuffle(starts)  # or those of one project would all save in one burst
            work = [pool.submit(each.work, lab.port, start) for each, start in zip(technicians, starts, strict=True)]
            while not all(each.done() for each in work):
                report = lab.call("engineer", "reports/", {"project": project, "template": "full"})
                while (report := lab.call("engineer", f"reports/{report['id']}/"))["finished_at"] is None:
                    time.sleep(1)
                assert report["status"] == "done", report["error"]
                reports += 1
        for each in work:
            each.result()
        times = [taken for each in technicians for taken in each.times]
        print(
            f"{TECHNICIANS} technicians saving every {INTERVAL_S} s (target: p95 within 250 ms, nothing failed or lost)"
        )
        print(f"  {len(times)} saves beside {reports} full reports of {len(report['tests'])} tests, one after another")
        print(f"  median {median(times):.0f} ms, p95 {quantiles(times, n=20)[-1]:.0f} ms")
        errors, lost = sum(each.errors for each in technicians), sum(each.lost_a_write(lab) for each in technicians)
        print(f"  {errors} errors, {lost} tests with a lost write")


if __name__ == "__main__":
    main()
