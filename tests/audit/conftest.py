import pytest

from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification
from tests.support.story import CONE, approve, proctor


@pytest.fixture
def fill(bench):
    """A cone of 1.80 Mg/m³ at 96 % of a Proctor of 1.875, where 95 % is needed. `cone(dry)` has another density."""

    def cone(dry=1.8, **fields):
        readings = CONE | {"wet_soil_g": round(1540 * dry, 1)}  # 1400 cm³ at 10 % water
        return bench.new("sand_cone", readings=readings, uses={"proctor": bench.curve.pk}, **fields)

    rules = {"least_compaction_pct": "95"}
    save_specification(Specification(), actor=bench.engineer, project=bench.project, material="Fill", rules=rules)
    bench.curve, bench.cone = approve(bench, bench.new("proctor", readings=proctor(1.875))), cone
    return bench
