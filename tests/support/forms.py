"""Laboratories' own forms, and reading them without a database."""

import csv
import io

from apps.domain.registry import KINDS
from apps.exchange.forms.layout.pattern import PATTERN
from apps.exchange.forms.models import TaughtForm
from apps.exchange.forms.recognising import read_file
from apps.exchange.forms.teaching import teach
from apps.exchange.tables.reading.one_test import as_numbers
from tests.support.workbooks import xlsx

SIZES = (4.75, 2, 0.425, 0.075)
SIEVE_CELLS = {
    "@sample": "B2",
    "@tested_on": "E2",
    "dry_mass_g": {"at": "B4", "unit": "kg"},
    "sieves.size_mm": "A7:A10",
    "sieves.retained_g": "B7:B10",
    "pan_g": "B11",
    "results.fines_pct": "B13",
}


def sieve_rows(sample="BH1-1", dry_kg=0.5, masses=(10, 80, 200, 150), sizes=SIZES, fines=None):
    """A Turkish sieve form, with a panel beside its table, and its pan, total and answer under it."""
    pan = round(dry_kg * 1000 - sum(masses), 3)
    rows = [
        ["Elek analizi"],
        ["Numune", sample, "", "Tarih", "24.03.2025"],
        ["Deneyi yapan", "AY"],
        ["Kuru numune", dry_kg],
        [],
        ["Göz açıklığı", "Kalan (g)", "", "Kontrol", 12],
        *([size, mass, "", f"K{n}", 7 * n] for n, (size, mass) in enumerate(zip(sizes, masses, strict=True))),
        ["Tava", pan],
        ["Toplam", dry_kg * 1000],
    ]
    return [*rows, ["İnce oranı", round(pan / dry_kg / 10, 1) if fines is None else fines]]


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode()


def as_file(sheets):
    """Rows become CSV, and rows by their sheet's name a workbook."""
    return sheets if isinstance(sheets, bytes) else xlsx(sheets) if isinstance(sheets, dict) else as_csv(sheets)


def taught(kind, example, cells, name="Form", **answers):
    reading, pattern = teach(as_file(example), kind, cells, "astm", "mg_m3", answers)
    assert not reading.obstacles, reading.obstacles
    return TaughtForm(name=name, kind=kind, cells=cells, pattern=PATTERN.dump_python(pattern, mode="json"))


def attempt(forms, file, **answers):
    return read_file(as_file(file), forms if isinstance(forms, list) else [forms], answers)


def numbers(reading):
    return [as_numbers(KINDS[each.kind], each.readings) for each in reading.tests]


def read(form, file, /, **answers):
    reading = attempt(form, file, **answers)
    assert not reading.obstacles, reading.obstacles
    return numbers(reading)


def refusal(form, file):
    reading = attempt(form, file)
    assert reading.obstacles, numbers(reading)
    return " ".join(reading.obstacles)
