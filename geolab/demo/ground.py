"""A site investigation with strength and oedometer tests: soft alluvium over stiff clay, sand and sandstone."""

from dataclasses import replace
from typing import TYPE_CHECKING

from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from apps.projects.models import Location
from apps.recordings.services import add_recording
from apps.samples.models import Sample

from . import frames, oedometers, readings
from .readings import Soil, Typed

if TYPE_CHECKING:
    from . import _Demo

CRUST = Soil("Firm brown sandy clay", 0.015, 1.1, 39, 20, 18.5, 1.71, 17.0, 2.70)
ALLUVIUM = Soil("Soft grey silty clay", 0.006, 1.0, 58, 26, 44.0, 1.50, 25.0, 2.68)
CLAY = Soil("Firm to stiff grey fissured clay", 0.004, 1.0, 62, 25, 27.0, 1.52, 24.0, 2.72)
SAND = Soil("Dense orange-brown silty sand", 0.22, 0.7, 24, 19, 13.0, 1.86, 12.5, 2.66)
SANDSTONE = replace(SAND, description="Medium strong red-brown sandstone")

_SUBMITTED = ("submit",)
_EFFECTIVE_KPA = (50, 100, 200)


def investigate(demo: "_Demo") -> None:
    project = demo.project("Example Rail", code="GI-318", name="Station Road bridge investigation", standard="bs")
    first, second, pit = (demo.location(project, name) for name in ("BH1", "BH2", "TP1"))
    dice = demo.dice

    def take(place: Location, soil: Soil, reference: str, top_m: float) -> Sample:
        type_ = {"U": "Undisturbed", "B": "Bulk", "C": "Core", "D": "In place"}[reference[0]]
        return demo.sample(place, soil, reference=reference, type=type_, depth_top_m=top_m)

    demo.test(take(first, ALLUVIUM, "U1", 1.5), "lab_vane", frames.vane(ALLUVIUM, 21, dice))
    demo.test(take(first, CLAY, "U2", 3.5), "unconfined", frames.unconfined(CLAY, 52, dice))
    tube = take(first, CLAY, "U3", 5.5)
    demo.test(tube, "atterberg", readings.atterberg(CLAY, dice, cone=True))
    demo.test(tube, "triaxial_uu", frames.quick_triaxial(CLAY, 78, 110, dice))
    _logged_triaxial(demo, tube)
    demo.test(take(first, CLAY, "U4", 8.5), "triaxial_uu", frames.quick_triaxial(CLAY, 112, 170, dice))
    demo.test(take(first, SAND, "B5", 10.5), "direct_shear", frames.shear_box(SAND, 36, dice))
    demo.test(take(first, SANDSTONE, "C6", 13.0), "point_load", frames.point_load(1.4, dice))

    demo.test(take(second, ALLUVIUM, "U1", 2.2), "lab_vane", frames.vane(ALLUVIUM, 27, dice))
    demo.test(take(second, CLAY, "U2", 4.5), "unconfined", frames.unconfined(CLAY, 61, dice), _SUBMITTED)
    tube = take(second, CLAY, "U3", 7.0)
    demo.test(tube, "triaxial_uu", frames.quick_triaxial(CLAY, 90, 140, dice), ())
    specimens = [
        frames.consolidated_specimen(CLAY, each, dice) | frames.failure_values(each, 24.5, dice)
        for each in (70, 140, 280)
    ]
    demo.test(tube, "triaxial_effective", frames.consolidated_triaxial(CLAY, specimens), _SUBMITTED)

    demo.test(take(pit, CRUST, "DCP1", 0.0), "dcp", frames.cone(dice))
    bag = take(pit, CRUST, "B1", 0.6)
    curve = demo.test(bag, "proctor", readings.proctor(CRUST, dice, pounds=False))
    demo.test(bag, "cbr", frames.bearing_ratio(CRUST, dice), uses={"proctor": curve.pk})
    oedometers.consolidate(demo, project, crust=CRUST, alluvium=ALLUVIUM, clay=CLAY)


def _logged_triaxial(demo: "_Demo", sample: Sample) -> None:
    """Its rows are a logger's files. One has a false peak, so the engineer moves that failure point."""
    technician, engineer = demo.users["technician"], demo.users["engineer"]
    specimens: list[Typed] = []
    for number, effective in enumerate(_EFFECTIVE_KPA, 1):
        content = frames.logger_file(effective, 25, demo.dice, knocked_at_pct=11 if number == 2 else None)
        recording = add_recording(name=f"BH1 U3 specimen {number}.csv", content=content, actor=technician)
        chosen = {"id": str(recording.pk), "columns": frames.LOGGED_COLUMNS}
        specimens.append(frames.consolidated_specimen(CLAY, effective, demo.dice) | {"recording": chosen})
    typed = frames.consolidated_triaxial(CLAY, specimens)
    test = demo.test(sample, "triaxial_effective", typed, ())
    why = "The frame was knocked at 11 % strain, so the spike there is not the soil's strength."
    specimens[1] = specimens[1] | {"set_failure_strain_pct": 6.5, "set_failure_because": why}
    test = update_test(test_id=test.pk, version=test.version, actor=engineer, readings=typed)
    for step, actor in (("submit", technician), ("approve", demo.users["manager"])):
        test = take_step(step, test_id=test.pk, version=test.version, actor=actor)
