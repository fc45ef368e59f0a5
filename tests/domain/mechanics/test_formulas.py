"""The plain formulas, against arithmetic done by hand and figures that the standards state."""

import subprocess
import sys

import pytest

from apps.domain.mechanics import compaction, grading, phases, plasticity, settling

# 1 cm³ of solids at Gs 2.7 in 1.5 cm³ of soil, with 0.4 g of water: ρd 1.8, w 14.815 %, and 0.1 cm³ of air.
WATER_PCT = 100 * 0.4 / 2.7


@pytest.mark.parametrize(
    ("found", "expected", "within"),
    [
        (phases.dry_density_mg_m3(3.1 / 1.5, WATER_PCT), 1.8, 1e-9),
        (phases.void_ratio(1.8, 2.7), 0.5, 1e-9),
        (phases.saturation_pct(1.8, WATER_PCT, 2.7), 80, 1e-9),
        (phases.air_voids_pct(1.8, WATER_PCT, 2.7), 10 / 1.5, 1e-9),
        (phases.air_voids_density(WATER_PCT, 2.7), 2.7 / 1.4, 1e-9),
        (phases.saturation_density(WATER_PCT, 2.7, 80), 1.8, 1e-9),
        (compaction.compactive_energy_kj_m3(3, 25, 2.495, 304.8, 943.9), 592.5, 0.5),  # D698: 12,375 ft·lbf/ft³
        (compaction.dry_density_with_oversize_mg_m3(1.6, 20, 2.5), 100 / 58, 1e-9),  # 80 g in 50 cm³, 20 g in 8
        (compaction.water_content_with_oversize_pct(15, 20, 2), 12.4, 1e-9),
        (settling.stokes_diameter_mm(4, 4, 2.65, 1.005), 0.01365, 1e-5),  # D422's K at 20 °C, as L / t is 1
        (plasticity.one_point_liquid_limit(100, 20), 97.3, 0.05),  # D4318's factor of 0.973
        (plasticity.liquidity_index(26, 20, 30), 0.2, 1e-9),
        (plasticity.consistency_index(26, 50, 30), 0.8, 1e-9),
        (plasticity.activity(30, 40), 0.75, 1e-9),
        (grading.uniformity_coefficient(0.1, 0.8), 8, 1e-9),
        (grading.curvature_coefficient(0.1, 0.4, 0.8), 2, 1e-9),
    ],
)
def test_formula(found, expected, within):
    assert found == pytest.approx(expected, abs=within)


def test_a_notebook_needs_neither_django_nor_a_sheet():
    program = (
        "import sys; from apps.domain.mechanics import compaction, grading, phases, plasticity, settling, water; "
        "print(sorted({'django', 'pydantic', 'apps.domain.calculation'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
