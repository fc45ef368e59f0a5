"""A kind that only tests have: a much simplified shear box, whose specimens each hold tables of their own."""

from importlib import import_module

import pytest
from rest_framework import serializers

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.dimensions import Force, Length, Mass, Percent, Stress
from apps.domain.calculation.fields import Derived, Readings, Results, reading, result
from apps.domain.measures.rounding import nearest
from apps.domain.registry import KINDS, SUPPLIERS

TENTH = nearest("0.1")


class Row(Readings):
    displacement_mm: Length | None = reading("Displacement", ge=0)
    load_n: Force | None = reading("Load", ge=0, aliases=("force",))

    derived = (Derived("shear_kpa", "Shear stress", TENTH),)


class Ring(Readings):
    code: str | None = reading("Ring")
    empty_g: Mass | None = reading("Empty ring", gt=0)


class Specimen(Readings):
    normal_kpa: Stress | None = reading("Normal stress", gt=0)
    width_mm: Length | None = reading("Width", gt=0, setup=True)
    displacement_mm: Length | None = reading("Displacement", help="At the end of the run.")
    ring: Ring | None = reading("Cutting ring", more=True)
    rows: list[Row] = reading("Readings", table=True, rows=3)
    residual_rows: list[Row] = reading("Residual run", table=True, more=True)


class BoxReadings(Readings):
    water_content_pct: Percent | None = reading("Water content", ge=0)
    specimens: list[Specimen] = reading("Specimens", table=True, row_label="Specimen", rows=2)


class Point(Results):
    displacement_mm: Length | None = result("Displacement", TENTH)
    shear_kpa: Stress | None = result("Shear stress", TENTH)


class Strength(Results):
    normal_kpa: Stress | None = result("Normal stress", nearest("1"))
    peak_kpa: Stress | None = result("Peak stress", TENTH)
    side_mm: Length | None = result("Side", hidden=True)
    curve: list[Point] = result("Curve", table=True)


class BoxResults(Results):
    highest_kpa: Stress | None = result("Highest stress", TENTH, headline=True)
    specimens: list[Strength] = result("Specimens", table=True, row_label="Specimen")


def strength_of(specimen, sheet, at):
    if specimen.is_empty:
        return Strength()
    curve = [
        Point(
            displacement_mm=row.displacement_mm,
            shear_kpa=sheet.cell(f"{path}.shear_kpa", 1000 * row.load_n / specimen.width_mm**2),
        )
        for path, row in sheet.rows(f"{at}.rows", specimen.rows)
        if specimen.width_mm and row.load_n is not None
    ]
    peak = max((point.shear_kpa for point in curve), default=None)
    return Strength(normal_kpa=specimen.normal_kpa, peak_kpa=peak, side_mm=specimen.width_mm, curve=curve)


def calculate(readings, sheet):
    specimens = [strength_of(each, sheet, f"specimens.{index}") for index, each in enumerate(readings.specimens)]
    peaks = [each.peak_kpa for each in specimens if each.peak_kpa is not None]
    return BoxResults(highest_kpa=max(peaks, default=None), specimens=specimens)


BOX = Kind(
    name="toy_box",
    label="Toy shear box",
    help="Specimens with tables of their own.",
    readings=BoxReadings,
    results=BoxResults,
    calculate=calculate,
    method=lambda readings, standard: "Toy method",
    properties=("highest_kpa",),
)


def specimen(normal_kpa, *loads_n, **others):
    rows = [{"displacement_mm": number, "load_n": load} for number, load in enumerate(loads_n, 1)]
    return {"normal_kpa": normal_kpa, "width_mm": 50, **({"rows": rows} if rows else {}), **others}


# On 50 mm × 50 mm, each newton is 0.4 kPa: the peaks are 40 and 72 kPa, or 5.8 and 10.4 psi.
TWO = {"water_content_pct": 18, "specimens": [specimen(50, 60, 100, 90), specimen(100, 110, 180)]}


@pytest.fixture
def box(monkeypatch, settings):
    """Register the kind for one test, also where the registry is read only once."""
    import_module(settings.ROOT_URLCONF)  # first, or the kind would stay in whatever reads the registry on import
    from apps.exchange.tables.blank_tables import SUBJECTS
    from apps.labtests.api.calculations import _described_kinds
    from apps.labtests.api.serializers import NewTestSerializer

    monkeypatch.setitem(KINDS, BOX.name, BOX)
    monkeypatch.setitem(SUPPLIERS, "highest_kpa", [BOX])
    monkeypatch.setitem(SUBJECTS, BOX.name, BOX.label)
    monkeypatch.setitem(NewTestSerializer._declared_fields, "kind", serializers.ChoiceField(list(KINDS)))
    _described_kinds.cache_clear()
    yield BOX
    _described_kinds.cache_clear()
