"""Numbers as people type them, and as standards round them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.domain.measures.quantities import AmbiguousNumberError, parse_quantity
from apps.domain.measures.rounding import figures, nearest
from apps.domain.measures.shown_units import UNIT_SYSTEMS, shown_unit
from apps.domain.measures.units import is_unit
from apps.domain.presentation.display import show_reading


@pytest.mark.parametrize(
    ("typed", "name", "value"),
    [
        ("12,5", "dry_g", 12.5),
        ("0,075", "size_mm", 0.075),
        ("1,250.5", "dry_g", 1250.5),
        ("1.250,5", "dry_g", 1250.5),
        ("1 250", "dry_g", 1250),
        ("2 lb", "dry_g", 907.18474),
        ("No. 200", "size_mm", 0.075),
        ('3/4"', "size_mm", 19),
        ("1½ in", "size_mm", 37.5),
        ("75 µm", "size_mm", 0.075),
        ("62.428 pcf", "dry_density_mg_m3", 1),
        ("1/30 ft³", "mould_volume_cm3", 943.895),
        ("1/13.33 ft3", "mould_volume_cm3", 2124.295),
        ("2 litre", "volume_cm3", 2000),
        ("1.5 tonne", "mass_g", 1.5e6),
        ("2 Mg", "mass_g", 2e6),
        ("2 mg", "mass_g", 0.002),
        ("40 cum", "fill_volume_m3", 40),
        ("40 cu.m", "fill_volume_m3", 40),
        ("0.05 sq m", "foot_area_m2", 0.05),
        ("50 kgf m", "energy_per_drop_j", 490.3325),
        ("1.8e-5 N/mm3", "bulk_unit_weight_kn_m3", 18),
        ("1.8 tonne/cum", "dry_density_mg_m3", 1.8),
        ("9.81 N", "mass_g", 1000),
        ("0.981 kN", "rammer_kg", 100),
        ("68 °F", "temperature_c", 20),
        ("30 s", "elapsed_min", 0.5),
    ],
)
def test_typed_quantities(typed, name, value):
    assert parse_quantity(typed, name) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("typed", ["3o", "1.2.3", "12 mm", "nan", "1e999", "1 2", True, [1], float("inf")])
def test_what_is_not_a_mass_is_refused(typed):
    with pytest.raises(ValueError, match=r"number|unit"):
        parse_quantity(typed, "dry_g")


def test_blows_and_cumulative_are_not_units_in_a_heading():
    assert [is_unit(text) for text in ("N", "N°", "Cum.", "kN", "litre")] == [False, False, False, True, True]


def test_an_ambiguous_number_is_asked_about():
    with pytest.raises(AmbiguousNumberError) as asked:
        parse_quantity("1,250", "dry_g")
    assert asked.value.choices == ("1250", "1.250")


@settings(derandomize=True, deadline=None)
@given(
    st.floats(0.01, 1e5),
    st.sampled_from(["a_g", "a_cm3", "a_m", "a_m3", "a_mg_m3", "a_kn_m3", "a_kj_m3"]),
    st.sampled_from(list(UNIT_SYSTEMS)),
)
def test_units_round_trip(value, name, system):
    unit = shown_unit(name, system, bulk=True)
    assert parse_quantity(f"{unit.of(value):.12f} {unit.symbol}", name) == pytest.approx(value, rel=1e-8)


def test_a_reading_keeps_its_digits_and_says_a_unit_that_differs():
    pounds = shown_unit("soil_g", "pcf", bulk=True)
    assert [show_reading(typed, "soil_g", pounds) for typed in ("8.10 lb", "250.0", 453.59237)] == [
        "8.10",
        "250.0 g",
        "1",
    ]


def test_ties_go_to_the_even_digit_in_decimal():
    assert [nearest("0.01")(value) for value in (2.675, 2.665, -0.001)] == ["2.68", "2.66", "0.00"]
    assert [figures(2)(value) for value in (8.46, 15.88, 123, 9.96)] == ["8.5", "16", "120", "10"]
