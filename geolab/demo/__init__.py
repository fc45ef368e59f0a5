"""The demo laboratory. Its data are made up, and go through the same services as a real laboratory's."""

from dataclasses import replace
from datetime import timedelta
from random import Random
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import Laboratory, Role, User
from apps.accounts.services import create_user
from apps.core.history import acting
from apps.labtests.models import LabTest
from apps.labtests.services import create_test, update_test
from apps.labtests.specifications.services import save_specification
from apps.labtests.workflow import take_step
from apps.projects.models import Client, Location, Project, Specification
from apps.projects.services import save_client, save_location, save_project
from apps.samples.models import Sample
from apps.samples.services import save_sample

from . import (
    billing,
    chemistry,
    earthworks,
    equipment,
    ground,
    identity,
    liner,
    mail,
    outside,
    past_weeks,
    quality,
    readings,
    suites,
    today,
    uncertainty,
)
from .readings import BS_SIEVES, US_SIEVES, Soil

FILL = Soil("Brown clayey sand", 0.9, 2.0, 31, 18, 10.8, 1.93, 11.5, largest_mm=4.75)
SUBGRADE = Soil("Grey-brown lean clay with sand", 0.015, 1.1, 39, 20, 18.5, 1.71, 17.0, 2.70)
SAND = Soil("Medium dense orange-brown silty sand", 0.22, 0.7, 24, 19, 13.0, 1.86, 12.5, 2.66)
CLAY = Soil("Stiff grey fissured clay", 0.004, 1.0, 62, 25, 29.0, 1.52, 24.0, 2.72)

APPROVED = ("submit", "approve")
SUBMITTED = ("submit",)


@transaction.atomic
@acting(via="demo")
def seed() -> None:
    """Fill the database, unless it has users already."""
    if not User.objects.exists():
        Laboratory(pk=1, name="GeoLab Demo Laboratory", address="1 Example Road\nExampleton").save()
        demo = _Demo()
        identity.set_up(manager=demo.users["manager"], engineer=demo.users["engineer"])
        equipment.register(demo.users["technician"])
        billing.set_price_list(demo.users["manager"])
        mail.subscribe(demo.users)
        uncertainty.enter_precision(demo.users["manager"])
        demo.road_job()
        demo.site_investigation()
        outside.import_results(demo.users["engineer"])
        demo.corrected_proctor()
        ground.investigate(demo)
        liner.build(demo)
        chemistry.survey(demo)
        billing.invoice_road_job(demo.users["manager"])
        past_weeks.work_through(demo.users)
        suites.set_up(demo.users["manager"])
        quality.keep(demo)
        mail.send(demo.users)


class _Demo:
    def __init__(self) -> None:
        self.users = {role: create_user(username=role, role=role, password=None, actor=None) for role in Role.values}
        self.dice = Random(2720)  # noqa: S311, RUF100
        self.day = timezone.localdate() - timedelta(days=14)

    def project(self, client: str, **fields: Any) -> Project:
        engineer = self.users["engineer"]
        owner = save_client(Client(), actor=engineer, name=client, address="20 Sample Street\nExampleton")
        return save_project(Project(), actor=engineer, client=owner, **fields)

    def location(self, project: Project, name: str) -> Location:
        return save_location(Location(), actor=self.users["technician"], project=project, name=name)

    def sample(self, place: Location, soil: Soil, **fields: Any) -> Sample:
        fields |= {"sampled_on": self.day, "received_on": self.day + timedelta(1), "description": soil.description}
        return save_sample(Sample(), actor=self.users["technician"], project=place.project, location=place, **fields)

    def test(
        self, sample: Sample, kind: str, typed: Any, steps: tuple[str, ...] = APPROVED, reason: str = "", **fields: Any
    ) -> LabTest:
        technician, day = self.users["technician"], self.day + timedelta(self.dice.randint(2, 12)) if typed else None
        test = create_test(sample=sample, kind=kind, actor=technician, readings=typed, **{"tested_on": day} | fields)
        for step in steps:
            actor = technician if step == "submit" else self.users["engineer"]
            why = reason if step == steps[-1] else ""
            test = take_step(step, test_id=test.pk, version=test.version, actor=actor, reason=why)
        return test

    def road_job(self) -> None:
        project = self.project(
            "Example County Roads", code="R-104", name="County Road 12 widening", standard="aashto", units="pcf"
        )
        project.client.users.add(self.users["client"])  # type: ignore[union-attr]
        dice, proctors = self.dice, list[LabTest]()
        pits = (("Borrow pit A", FILL), ("Cut at station 18+00", SUBGRADE))
        for (name, soil), asked in zip(pits, earthworks.SPECIFICATIONS, strict=True):
            save_specification(Specification(), actor=self.users["engineer"], project=project, **asked)
            place, about = self.location(project, name), {"type": "Bulk", "material": asked["material"]}
            sample = self.sample(place, soil, reference=f"B-{len(proctors) + 1}", depth_top_m=0.6096, **about)
            self.test(sample, "specific_gravity", readings.specific_gravity(soil, dice))
            self.test(sample, "sieve", readings.sieve(soil, dice, US_SIEVES))
            self.test(sample, "hydrometer", readings.hydrometer(soil))
            self.test(sample, "atterberg", readings.atterberg(soil, dice, cone=False))
            waxed = {"soil_g": "412.6", "waxed_g": "431.0", "wax_density_mg_m3": "0.90", "displaced_cm3": "232.0"}
            self.test(sample, "wax_density", waxed | readings.tin(soil.water_content_pct, dice))
            proctors.append(self.test(sample, "proctor", readings.proctor(soil, dice, pounds=True)))
        unfinished = readings.proctor(SUBGRADE, dice, pounds=True)
        unfinished["points"] = unfinished["points"][:3]
        self.test(self.sample(place, SUBGRADE, reference="B-3", **about), "proctor", unfinished, ())

        lifts = [self.location(project, f"Embankment, lift {number}") for number in (1, 2, 3)]
        for index in range(21):
            sample = self.sample(lifts[index // 7], FILL, reference=f"FD-{index + 1:02}", type="In place")
            compaction = {3: 92.8, 9: 90.5}.get(index) or dice.uniform(95.8, 99.5)
            steps = APPROVED if index < 12 else SUBMITTED if index < 15 else ()
            typed = readings.sand_cone(FILL, dice, compaction) if index < 17 else {}
            where = earthworks.position(index) | {"uses": {"proctor": proctors[0].pk}}
            day = self.day + timedelta(2 + index * 2 // 3) if typed else None
            test = self.test(sample, "sand_cone", typed, steps, **where, tested_on=day)
            if index == 3:  # rolled again, and passed the next day
                where |= {"retest_of": test, "tested_on": self.day + timedelta(5)}
                self.test(sample, "sand_cone", readings.sand_cone(FILL, dice, 97.2), **where)

    def corrected_proctor(self) -> None:
        """A mould's mass was miscopied. Once it is put right, one of the fill's passes becomes a fail."""
        project = self.project("Example Drainage Board", code="FB-31", name="Flood bank repairs", standard="bs")
        technician, engineer = self.users["technician"], self.users["engineer"]
        rules = {"least_compaction_pct": "95"}
        save_specification(Specification(), actor=engineer, project=project, material="Bank fill", rules=rules)
        place, typed = self.location(project, "North bank"), readings.proctor(FILL, self.dice, pounds=False)
        curve = self.test(self.sample(place, FILL, reference="B1", type="Bulk"), "proctor", typed | {"mould_g": "4520"})
        for number, compaction in enumerate((97.4, 93.8), 1):
            sample = self.sample(place, FILL, reference=f"D{number}", type="In place")
            self.test(sample, "sand_cone", readings.sand_cone(FILL, self.dice, compaction), uses={"proctor": curve.pk})
        why = "The mould's mass was miscopied from the bench sheet."
        curve = take_step("amend", test_id=curve.pk, version=curve.version, actor=engineer, reason=why)
        curve = update_test(test_id=curve.pk, version=curve.version, actor=technician, readings=typed)
        for step, actor in (("submit", technician), ("approve", engineer)):
            curve = take_step(step, test_id=curve.pk, version=curve.version, actor=actor)

    def site_investigation(self) -> None:
        project = self.project("Example Homes", code="SI-207", name="Mill Lane site investigation", standard="bs")
        dice = self.dice
        for hole in range(1, 7):
            place = self.location(project, f"BH{hole:02}")
            for index, soil in enumerate((SAND, SAND, SUBGRADE, SUBGRADE, CLAY, CLAY)):
                depth = 0.5 + 1.5 * index
                sample = self.sample(
                    place, soil, reference=f"{index + 1:03}", type="Bulk", depth_top_m=depth, depth_base_m=depth + 0.5
                )
                if hole > 4:
                    self.test(sample, "water_content", {}, ())
                elif index % 2:
                    typed = readings.water_content(
                        soil, dice, equipment.BALANCE if hole < 4 else equipment.OVERDUE_BALANCE
                    )
                    self.test(sample, "water_content", typed, APPROVED if hole < 4 else ())
                else:
                    self.index_tests(sample, soil, hole)
        today.start_the_day(project, SUBGRADE, self.users["technician"], dice)

    def index_tests(self, sample: Sample, soil: Soil, hole: int) -> None:
        """The first two holes are finished; the next two hold the slips that a reviewer should find."""
        grading = readings.sieve(replace(soil, d50_mm=soil.d50_mm * (0.5 + 0.4 * hole)), self.dice, BS_SIEVES)
        limits = readings.atterberg(soil, self.dice, cone=True)
        if hole < 3:
            self.test(sample, "sieve", grading)
            self.test(sample, "atterberg", limits)
        elif soil is SAND:
            grading["sieves"][3]["retained_g"] = f"{float(grading['sieves'][5]['retained_g']) / 10:.2f}"
            steps = SUBMITTED if hole == 3 else (*SUBMITTED, "return")
            self.test(sample, "sieve", grading, steps, "" if hole == 3 else "Soil is missing. Check the 600 µm sieve.")
        elif hole == 3:
            limits["plastic_limit_trials"][1] = readings.tin(soil.plastic_limit + 4, self.dice, 9)
            self.test(sample, "atterberg", limits, SUBMITTED)
        else:
            self.test(sample, "atterberg", limits, ("void",), "The specimen was oven-dried by mistake.")
