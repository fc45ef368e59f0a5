"""The ranges declared with a field, and the slip that a finding suggests."""

import pytest

from apps.domain.calculation.declaration import Calculator
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import Readings, Results, reading, reading_specs, result, result_specs
from apps.domain.calculation.shapes import shape_of
from apps.domain.registry import KINDS
from apps.domain.tools import TOOLS


class Lump(Readings):
    mass_g: float | None = reading("Mass", gt=0, le=1e6, usual=(50, 400))


class Lumps(Readings):
    lumps: list[Lump] = reading("Lumps", table=True)
    specific_gravity: float | None = reading("Gs", gt=1, le=10, usual=(2.4, 3))
    share_pct: float | None = reading("Share", ge=0, le=100, usual=(2, 100))


class Total(Results):
    total_g: float | None = result("Total", possible=(0, 1500), usual=(0, 700))


SUM = Calculator(
    name="sum",
    label="Sum",
    help="",
    readings=Lumps,
    results=Total,
    calculate=lambda readings, sheet: Total(total_g=sum(lump.mass_g for lump in readings.lumps)),
)


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"lumps": [{"mass_g": 60}, {"mass_g": 1234}]}, "lumps.1.mass_g", "misplaced? 123.4 g would fit"),
        ({"specific_gravity": 6.25}, "specific_gravity", "transposed? 2.65 would fit"),
        ({"share_pct": 0.58}, "share_pct", "percentage? 58 % would fit"),
        ({"lumps": [{"mass_g": 0.25}]}, "lumps.0.mass_g", "another unit? 250 g would fit"),
        ({"specific_gravity": 9}, "specific_gravity", "usual 2.4 to 3. Check it."),
        ({"lumps": [{"mass_g": 400}] * 2}, None, "Total works out as 800 g, outside the usual 0 to 700 g"),
    ],
)
def test_a_slip_is_queried_once_at_its_cell(typed, field, words):
    [finding] = evaluate(SUM, typed).findings
    assert (finding["code"], finding["level"], finding["field"]) == ("unusual", "warning", field)
    assert words in finding["message"]


def test_the_ends_of_a_range_are_usual():
    assert evaluate(SUM, {"lumps": [{"mass_g": 50}, {"mass_g": 400}], "specific_gravity": 3}).findings == []


def test_an_impossible_result_is_refused():
    [error] = evaluate(SUM, {"lumps": [{"mass_g": 400}] * 4}).errors
    assert "Total works out as 1600 g, which cannot be" in error["message"]


def numbers_of(model):
    for name, spec in (reading_specs if issubclass(model, Readings) else result_specs)(model).items():
        shape = shape_of(model, name)
        if shape.model:
            yield from numbers_of(shape.model)
        elif shape.number:
            yield f"{model.__name__}.{name}", spec


@pytest.mark.parametrize("calculator", [*KINDS.values(), *TOOLS.values()], ids=lambda each: each.name)
def test_every_number_declares_its_ranges(calculator):
    assert [name for name, spec in numbers_of(calculator.readings) if not spec.usual] == []
    assert [name for name, spec in numbers_of(calculator.results) if not (spec.usual and spec.possible)] == []
