"""The ground investigation's oedometer tests. Their readings follow Terzaghi's curve, with bedding and creep."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from random import Random
from typing import TYPE_CHECKING

import numpy as np
from django.utils import timezone

from apps.projects.models import Project
from apps.recordings.services import add_recording
from apps.samples.models import Sample

from . import equipment
from .readings import Soil, Typed, tin

if TYPE_CHECKING:
    from . import _Demo

_DIAMETER_MM, _HEIGHT_MM = 75, 20
_READ_AT_MIN = (0.17, 0.33, 0.5, 0.67, 0.83, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
_LOGGED_AT_MIN = tuple(round(0.05 * (1440 / 0.05) ** (row / 79), 3) for row in range(80))
_LOGGED_COLUMNS = {"elapsed_min": "Time in stage (min)", "displacement_mm": "Settlement (mm)"}
_BEDDING, _CREEP = 0.04, 0.10  # shares of a stage's settlement
_ROUNDNESS = 0.2  # of the bend, in log cycles


@dataclass(frozen=True)
class Clay:
    soil: Soil
    compression_index: float
    recompression_index: float
    yield_kpa: float
    cv_m2_yr: float  # on the virgin line. Before yield it is higher
    saturation: float = 0.98

    @property
    def initial_void_ratio(self) -> float:
        return self.soil.water_content_pct / 100 * self.soil.specific_gravity / self.saturation

    def settlement_mm(self, stress_kpa: float, highest_kpa: float) -> float:
        """Return the settlement under a stress, once the specimen has borne `highest_kpa`."""
        beyond_yield = _ROUNDNESS * math.log10(1 + (highest_kpa / self.yield_kpa) ** (1 / _ROUNDNESS))
        fall = self.recompression_index * math.log10(1 + stress_kpa / 20)
        fall += (self.compression_index - self.recompression_index) * beyond_yield
        return _HEIGHT_MM * fall / (1 + self.initial_void_ratio)


def _consolidated(time_factor: float) -> float:
    """Return Terzaghi's average degree of consolidation."""
    if time_factor < 0.2:
        return math.sqrt(4 * time_factor / math.pi)
    return 1 - 8 / math.pi**2 * sum(math.exp(-((n * math.pi / 2) ** 2) * time_factor) / n**2 for n in (1, 3))


def _deflection_mm(stress_kpa: float) -> float:
    return float(np.interp(stress_kpa, (0, *equipment.DEFLECTIONS_MM), (0, *equipment.DEFLECTIONS_MM.values())))


def _gauge(clay: Clay, stresses: Sequence[int], times: Sequence[float]) -> Iterator[list[float]]:
    """Yield each stage's readings at these times. They include the frame's own deflection."""
    start_mm, highest = 0.0, 0
    for stress in stresses:
        highest = max(highest, stress)
        end_mm = clay.settlement_mm(stress, highest)
        cv_mm2_min = clay.cv_m2_yr * (1 + 1.5 / (1 + (stress / clay.yield_kpa) ** 2)) / 0.526
        primary_min = ((_HEIGHT_MM - (start_mm + end_mm) / 2) / 2) ** 2 / cv_mm2_min
        creep = [math.log10(1 + time / primary_min) for time in times]
        shares = (
            _BEDDING + (1 - _BEDDING - _CREEP) * _consolidated(time / primary_min) + _CREEP * crept / creep[-1]
            for time, crept in zip(times, creep, strict=True)
        )
        yield [start_mm + share * (end_mm - start_mm) + _deflection_mm(stress) for share in shares]
        start_mm = end_mm


def _specimen(clay: Clay, dice: Random, **more: object) -> Typed:
    soil, volume_cm3 = clay.soil, math.pi * _DIAMETER_MM**2 / 4 * _HEIGHT_MM / 1000
    dry_g = volume_cm3 * soil.specific_gravity / (1 + clay.initial_void_ratio)
    size = {"diameter_mm": _DIAMETER_MM, "height_mm": _HEIGHT_MM, "frame": equipment.FRAME, "temperature_c": 20}
    mass = {"wet_mass_g": f"{dry_g * (1 + soil.water_content_pct / 100):.2f}"}
    about = {"preparation": "undisturbed", "specific_gravity": soil.specific_gravity}
    return about | size | mass | tin(soil.water_content_pct, dice) | more


def _typed_stages(clay: Clay, stresses: Sequence[int]) -> list[Typed]:
    """Each loading is timed. Of an unloading only the end is read."""
    stages: list[Typed] = []
    for at, (stress, readings) in enumerate(zip(stresses, _gauge(clay, stresses, _READ_AT_MIN), strict=True)):
        if at and stress < stresses[at - 1]:
            stages.append({"stress_kpa": stress, "displacement_mm": f"{readings[-1]:.3f}"})
        else:
            timed = zip(_READ_AT_MIN, readings, strict=True)
            rows = [{"elapsed_min": time, "displacement_mm": f"{reading:.3f}"} for time, reading in timed]
            stages.append({"stress_kpa": stress, "rows": rows})
    return stages


def _logged_stages(demo: "_Demo", clay: Clay, stresses: Sequence[int], dice: Random) -> list[Typed]:
    lines = [f"Stage,Stress (kPa),{','.join(_LOGGED_COLUMNS.values())}"]
    for number, (stress, readings) in enumerate(zip(stresses, _gauge(clay, stresses, _LOGGED_AT_MIN), strict=True), 1):
        timed = zip(_LOGGED_AT_MIN, readings, strict=True)
        lines += [f"{number},{stress},{time},{reading + dice.gauss(0, 0.0002):.4f}" for time, reading in timed]
    content = "\r\n".join(lines).encode()
    recording = add_recording(name="BH1 U4 oedometer.csv", content=content, actor=demo.users["technician"])
    chosen = {"id": str(recording.pk), "columns": _LOGGED_COLUMNS}
    return [
        {"stress_kpa": stress, "recording": chosen | {"where": {"Stage": number}}}
        for number, stress in enumerate(stresses, 1)
    ]


def _swelling_stages() -> list[Typed]:
    """It rises by 2.6 % when flooded under 10 kPa, and is loaded until it is back down."""
    stages: list[Typed] = [{"stress_kpa": 10, "displacement_mm": f"{0.03 + _deflection_mm(10):.3f}"}]
    for stress in (10, 25, 50, 100, 200):
        reading = -0.49 + 0.75 * math.log10((stress + 15) / 25) + _deflection_mm(stress)
        stages.append({"stress_kpa": stress, "displacement_mm": f"{reading:.3f}"})
    stages[1]["flooded"] = True
    return stages


def consolidate(demo: "_Demo", project: Project, *, crust: Soil, alluvium: Soil, clay: Soil) -> None:
    dice = Random(1925)  # noqa: S311, RUF100

    def sample(location: str, reference: str) -> Sample:
        return project.samples.get(location__name=location, reference=reference)

    soft = Clay(alluvium, 0.38, 0.05, 9, 0.9)  # it yielded before the first load, so its curve has no bend
    stages = _typed_stages(soft, (12, 25, 50, 100, 200, 50))
    demo.test(sample("BH1", "U1"), "oedometer", _specimen(soft, dice, in_situ_stress_kpa=18, stages=stages))

    firm = Clay(clay, 0.24, 0.04, 190, 1.6)
    stages = _typed_stages(firm, (25, 50, 100, 200, 400, 800, 1600, 400, 100))
    demo.test(sample("BH1", "U2"), "oedometer", _specimen(firm, dice, in_situ_stress_kpa=42, stages=stages))

    stiff = Clay(clay, 0.21, 0.035, 300, 2.2)
    stages = _logged_stages(demo, stiff, (50, 100, 200, 400, 800, 1600, 3200, 800, 200), dice)
    demo.test(sample("BH1", "U4"), "oedometer", _specimen(stiff, dice, in_situ_stress_kpa=92, stages=stages))

    fill = Clay(crust, 0.2, 0.04, 150, 3, saturation=0.82)
    typed = _specimen(fill, dice, preparation="compacted", stages=_swelling_stages())
    demo.test(sample("TP1", "B1"), "oedometer", typed)

    in_hand = Clay(clay, 0.23, 0.04, 240, 1.8)
    stages = _typed_stages(in_hand, (25, 50, 100))
    for days, stage in enumerate(reversed(stages), 1):
        stage["started_at"] = (timezone.now() - timedelta(days=days, minutes=20)).isoformat()
    stages += [{"stress_kpa": stress} for stress in (200, 400, 800, 1600)]  # laid out, and the first is due
    typed = _specimen(in_hand, dice, in_situ_stress_kpa=76, stages=stages, frame=equipment.BUSY_FRAME)
    demo.test(sample("BH2", "U3"), "oedometer", typed, (), tested_on=None)
