import io
from decimal import Decimal

import openpyxl
import pytest

from apps.core.spreadsheets import as_number, write_csv, write_xlsx
from apps.domain.calculation.decades import decades_axis
from apps.domain.measures.messages import say, with_unit, worded
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.scientific import scientific, typeset
from apps.exchange.ags.values import number


@pytest.mark.parametrize(
    ("value", "text"),
    [(2.283e-4, "2.3e-4"), (9.96e-10, "1.0e-9"), (1.25e-13, "1.2e-13"), (1.35e-7, "1.4e-7"), (12, "1.2e1"), (0, "0")],
)
def test_two_figures_are_rounded_once_with_ties_to_even(value, text):
    assert scientific()(value) == text


@pytest.mark.parametrize(
    "typed", ["1e-9", "1.0E-009", "1e-7 cm/s", "1 × 10⁻⁹", "1x10^-7 cm/sec", "10^-9 m/s", "1,0e-9"]
)
def test_a_permeability_is_read_as_people_write_it(typed):
    assert parse_quantity(typed, "k_m_s") == 1e-9


def test_a_sentence_keeps_its_figures_in_centimetres():
    message = say("It is ", with_unit(1.126e-10, "k_m_s", 2), ".")
    assert (message, worded(message, message.quantities, "pcf")) == ("It is 1.1e-10 m/s.", "It is 1.1e-8 cm/s.")
    assert typeset(message) == "It is 1.1\u00a0×\u00a010⁻¹⁰ m/s."


def test_a_spreadsheet_holds_a_number_and_shows_its_exponent():
    rows = [["k"], [as_number("1.0e-10")]]
    cell = openpyxl.load_workbook(io.BytesIO(write_xlsx({"k": rows}))).active["A2"]
    assert (cell.value, cell.number_format) == (1e-10, "0.0E+00")
    assert write_csv(rows).split()[1] == b"1.0e-10"
    assert as_number("1.80") == Decimal("1.80")


@pytest.mark.parametrize(
    ("text", "unit", "read"),
    [
        ("1.0E-010", "m/s", "1.0e-10"),
        ("4.25E-7", "cm/s", "4.25e-9"),
        ("0.000012", "", "1.2e-5"),
        ("3E-13", "", "3e-13"),
    ],
)
def test_another_laboratorys_figures_are_kept(text, unit, read):
    assert number(text, unit, "m/s") == read


def test_an_axis_runs_between_the_powers_of_ten_around_its_values():
    axis = decades_axis("k", [1e-9, 3e-7])
    assert [name for _, name in axis.ticks] == ["10⁻¹⁰", "10⁻⁹", "10⁻⁸", "10⁻⁷", "10⁻⁶"]
    assert (axis.low, axis.high) == (1e-10, 1e-6)
