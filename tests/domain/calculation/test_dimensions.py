"""A quantity's dimension is declared, and its name must agree."""

import pytest

from apps.domain.calculation.dimensions import Area, Duration, Mass, Speed, Stress
from apps.domain.calculation.fields import Readings, Results, reading, result
from apps.domain.calculation.shapes import shape_of
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.units import Dimension, dimension_of, unit_of
from apps.domain.registry import KINDS
from apps.domain.tools import TOOLS


def declare(name, annotation, base=Readings):
    field = (reading if base is Readings else result)("A quantity")
    return type("Sheet", (base,), {"__annotations__": {name: annotation}, name: field})


@pytest.mark.parametrize("base", [Readings, Results])
@pytest.mark.parametrize(
    ("name", "annotation", "words"),
    [
        ("stress_kn_m2", Area | None, "declared as an area, but named as a stress"),
        ("rate_mm_min", Duration, "declared as a duration, but named as a speed"),
        ("load", list[Mass], "declared as a mass, but named as a pure number"),
        ("pressure_psi", Stress | None, "a unit that GeoLab does not know"),
        ("surcharge_kg_m2", float | None, "a unit that GeoLab does not know"),
    ],
)
def test_a_name_that_disagrees_fails_at_import(name, annotation, words, base):
    with pytest.raises(TypeError, match=words):
        declare(name, annotation, base)


def test_a_name_that_agrees_takes_any_unit_of_its_dimension():
    assert declare("rate_mm_min", Speed | None)(rate_mm_min="0.05 in/min").rate_mm_min == pytest.approx(1.27)


@pytest.mark.parametrize(
    ("name", "unit", "in_a_us_project"),
    [
        ("stress_kpa", "kPa", "psi"),
        ("stress_kn_m2", "kN/m²", "psi"),
        ("load_n", "N", "lbf"),
        ("cv_m2_yr", "m²/yr", "ft²/day"),
        ("mv_m2_mn", "m²/MN", "in²/lbf"),
        ("rate_mm_min", "mm/min", "mm/min"),
    ],
)
def test_the_units_of_strength_and_consolidation(name, unit, in_a_us_project):
    assert (unit_of(name), shown_unit(name, "pcf").symbol) == (unit, in_a_us_project)


@pytest.mark.parametrize(
    ("typed", "name", "value"),
    [
        ("2 MN", "load_kn", 2000),
        ("2 mN", "load_n", 0.002),
        ("100 lbf", "load_n", 444.822),
        ("10 psi", "stress_kpa", 68.9476),
        ("1 tsf", "stress_kpa", 95.7605),
        ("1.5 MN/m2", "stress_kpa", 1500),
        ("1 kgf/cm2", "stress_kpa", 98.0665),
        ("1 mm2/min", "cv_m2_yr", 0.52596),
        ("1e-11 cm/s", "permeability_m_s", 1e-13),
        (1e-13, "permeability_m_s", 1e-13),
    ],
)
def test_conversions(typed, name, value):
    assert parse_quantity(typed, name) == pytest.approx(value, rel=1e-5, abs=0)


@pytest.mark.parametrize(("typed", "name"), [("2 mn", "load_n"), ("2 mPa", "stress_kpa"), (1e-13, "wet_g")])
def test_what_could_be_misread_is_refused(typed, name):
    with pytest.raises(ValueError, match=r"does not fit|far outside"):
        parse_quantity(typed, name)


def undeclared(model):
    for name in model.model_fields:
        shape = shape_of(model, name)
        if shape.model:
            yield from undeclared(shape.model)
        elif shape.number and (shape.dimension or Dimension.NUMBER) is not dimension_of(name):
            yield f"{model.__name__}.{name}"


def test_every_quantity_of_every_kind_and_tool_declares_its_dimension():
    models = [model for each in (*KINDS.values(), *TOOLS.values()) for model in (each.readings, each.results)]
    assert [name for model in models for name in undeclared(model)] == []
