"""The work in hand: a delivery on the schedule, tins in the oven and a cylinder settling."""

from datetime import timedelta
from random import Random

from django.utils import timezone

from apps.accounts.models import User
from apps.labtests.models import LabTest
from apps.labtests.scheduling import schedule_tests
from apps.labtests.services import update_test
from apps.projects.models import Project
from apps.samples.receiving import receive_samples

from . import readings


def start_the_day(project: Project, soil: readings.Soil, technician: User, dice: Random) -> None:
    today = timezone.localdate()
    about = {"location": "TP01", "type": "Bulk", "description": soil.description, "received_on": today - timedelta(3)}
    rows = [about | {"reference": f"T{number}", "depth_top_m": number * 0.6} for number in (1, 2, 3)]
    samples = receive_samples(project=project, rows=rows, actor=technician)

    def schedule(kind: str, count: int, days: int) -> list[LabTest]:
        wanted = [(sample.pk, kind) for sample in samples[:count]]
        plan = {"assignee": technician, "due_on": today + timedelta(days)}
        return schedule_tests(project=project, wanted=wanted, actor=technician, **plan)[0]

    schedule("atterberg", 1, -1)
    for index, test in enumerate(schedule("water_content", 3, 1)):
        tins = [
            readings.tin(soil.water_content_pct, dice) | {"tin": f"K{2 * index + row}", "tare_g": "", "dry_g": ""}
            for row in (1, 2)
        ]
        update_test(test_id=test.pk, version=test.version, actor=technician, readings={"trials": tins})
    (test,) = schedule("hydrometer", 1, 2)
    settling = readings.hydrometer(soil) | {"started_at": (timezone.now() - timedelta(hours=20)).isoformat()}
    settling["rows"][-1] = {"elapsed_min": settling["rows"][-1]["elapsed_min"]}
    update_test(test_id=test.pk, version=test.version, actor=technician, readings=settling)
