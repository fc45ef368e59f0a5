"""A year of quality control, in a project of the laboratory's own. The oven has run cool for the last two months."""

from datetime import date, timedelta
from random import Random
from typing import TYPE_CHECKING, Any

from django.db.models import F
from django.utils import timezone

from apps.billing import steps
from apps.billing.models import Charge
from apps.billing.services import settle
from apps.labtests.models import Control, LabTest
from apps.labtests.services import create_test
from apps.labtests.workflow import take_step
from apps.projects.models import Project
from apps.projects.services import save_project
from apps.quality import services
from apps.quality.alerting import answer_alerts
from apps.quality.marking import mark_test
from apps.quality.models import AssignedValue, ProficiencyRound, ReferenceSoil, Score
from apps.quality.selectors import open_alerts
from apps.samples.models import Sample
from apps.samples.services import save_sample

from .readings import Typed, tin

if TYPE_CHECKING:
    from . import _Demo

# How far apart each fortnight's two water contents are, in percent of their mean. Then the drift begins.
_STEADY = (1.1, -0.6, 2.0, 0.3, -1.5, 0.9, -2.4, 1.3, -0.2, 1.7, -1.0, 0.5, 2.6, -1.2, 0.8, -1.8, 0.4, 1.4, -0.7, 1.0)
_DRIFTING = (-1.5, 2.1, -2.5, 3.1, -3.4, 4.4)
_REFERENCE_LIMITS = ((41.6, 21.2), (42.7, 20.5), (41.1, 21.6), (44.7, 21.1), (42.3, 20.4), (41.8, 21.4))


class _Year:
    def __init__(self, demo: "_Demo") -> None:
        self.users, self.dice, self.today = demo.users, Random(17025), timezone.localdate()  # noqa: S311, RUF100
        fields = {"code": "QC-1", "name": "The laboratory's own checks", "standard": "bs"}
        self.project = save_project(Project(), actor=self.users["engineer"], **fields)

    def sample(self, reference: str, description: str) -> Sample:
        fields = {"project": self.project, "reference": reference, "description": description}
        return save_sample(Sample(), actor=self.users["technician"], **fields)

    def draft(self, sample: Sample, kind: str, typed: Typed, day: date, by: str = "technician", **more: Any) -> LabTest:
        return create_test(sample=sample, kind=kind, actor=self.users[by], readings=typed, tested_on=day, **more)

    def approve(self, test: LabTest) -> LabTest:
        for step, role in (("submit", "technician"), ("approve", "manager")):
            test = take_step(step, test_id=test.pk, version=test.version, actor=self.users[role])
        return test

    def marked(self, sample: Sample, limits: tuple[float, float], day: date, **mark: Any) -> LabTest:
        test = self.draft(sample, "atterberg", {"liquid_limit": limits[0], "plastic_limit": limits[1]}, day)
        return self.approve(mark_test(test_id=test.pk, version=test.version, actor=self.users["technician"], **mark))

    def duplicates(self) -> None:
        differences = (*_STEADY, *_DRIFTING)
        for number, difference in enumerate(differences, 1):
            day = self.today - timedelta(days=3, weeks=2 * (len(differences) - number))
            sample, mean = self.sample(f"Pair {number}", "Clay, mixed and split"), self.dice.uniform(16, 32)
            first, second = ({"trials": [tin(mean * (1 + side * difference / 200), self.dice, 90)]} for side in (1, -1))
            original = self.approve(self.draft(sample, "water_content", first, day))
            mark = {"control": Control.DUPLICATE, "duplicate_of": original}
            by = "technician" if number % 3 else "engineer"
            self.approve(self.draft(sample, "water_content", second, day, by, **mark))

    def reference_soil(self) -> None:
        engineer = self.users["engineer"]
        about = "Air-dried, passed through 425 µm and mixed. Its values come from four laboratories."
        soil = services.save_soil(ReferenceSoil(), actor=engineer, name="Reference clay A", description=about)
        for result, value, deviation in (("liquid_limit", 42, 1.2), ("plastic_limit", 21, 0.9)):
            subject = {"soil": soil, "kind": "atterberg", "standard": "bs", "result": result}
            services.save_assigned_value(AssignedValue(), actor=engineer, value=value, deviation=deviation, **subject)
        sample = self.sample("Reference clay A", "The laboratory's reference soil")
        for number, limits in enumerate(_REFERENCE_LIMITS):
            self.marked(sample, limits, self.today - timedelta(days=320 - 60 * number), control="reference", soil=soil)
        action = "The cone's point was worn. It was replaced, and the next result was within the limits."
        answer_alerts(ids=[each.pk for each in open_alerts()], action=action, actor=self.users["manager"])

    def proficiency_round(self) -> None:
        engineer, day = self.users["engineer"], self.today - timedelta(days=130)
        fields = {"scheme": "Example Proficiency Scheme", "name": "Round 14", "held_on": day + timedelta(days=10)}
        held = services.save_round(ProficiencyRound(), actor=engineer, **fields)
        test = self.marked(
            self.sample("Round 14", "The scheme's clay"), (54, 27), day, control="proficiency", round=held
        )
        for result, assigned, deviation in (("liquid_limit", 52.6, 2.4), ("plastic_limit", 23.8, 1.5)):
            figures = {"assigned": assigned, "deviation": deviation, "assigned_expanded": 0.8, "own_expanded": 3.4}
            services.save_score(Score(), actor=engineer, test=test, result=result, **figures)

    def charge_nobody(self) -> None:
        owed = Charge.objects.filter(steps.SETTLE.suits, project=self.project)
        settle(choice=steps.Choice(owed, owed.count()), reason="The laboratory's own work", actor=self.users["manager"])

    def backdate(self) -> None:
        """Lists show the newest first, and the clients' work is what a visitor should meet there."""
        earlier = F("created_at") - timedelta(days=1)
        Project.objects.filter(pk=self.project.pk).update(created_at=earlier)
        Sample.objects.filter(project=self.project).update(created_at=earlier)
        LabTest.objects.filter(project=self.project).update(created_at=earlier)


def keep(demo: "_Demo") -> None:
    year = _Year(demo)
    year.reference_soil()
    year.proficiency_round()
    year.duplicates()
    year.charge_nobody()
    year.backdate()
