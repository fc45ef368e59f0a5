"""Whatever is typed, a sheet calculates, draws and prints."""

import json
import random
from dataclasses import asdict

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.measures.standards import STANDARDS
from apps.domain.presentation.display import show_cells, show_results
from apps.domain.presentation.layout import layout
from apps.domain.registry import KINDS

NAMES = ("proctor", "sand_cone", "core_cutter", "rubber_balloon", "nuclear_gauge", "wax_density", "relative_density")
USUAL = {"Mg/m³": (1.2, 2.2), "%": (0, 30), "g": (500, 6000), "cm³": (500, 2500), "mm": (4, 130), "": (0.3, 3)}
ODD = (0, -1, 1e-9, 1e9, 1, 2, 100, 99.999999, 5000, "x")


def entry(field, chance):
    match field["type"]:
        case "table":
            return [sheet(field["fields"], chance) for _ in range(chance.choice((0, 1, 5, 8)))]
        case "group":
            return sheet(field["fields"], chance)
        case "choice":
            return chance.choice(field["choices"])[0]
        case "flag":
            return chance.random() < 0.5
        case "text":
            return "a note"
    number = chance.choice(ODD) if chance.random() < 0.1 else chance.uniform(*USUAL.get(field["unit"], (1, 5)))
    return [number] if field["type"] == "numbers" else number


def sheet(fields, chance):
    def likely(field):
        return 0.3 if field["more"] or field["name"] in ("wet_g", "dry_g", "mould_and_soil_g") else 0.85

    typed = (field for field in fields if field["type"] != "derived")
    return {field["name"]: entry(field, chance) for field in typed if chance.random() < likely(field)}


def proctors(chance):
    fields = layout(KINDS["proctor"].readings, "mg_m3")
    done = [evaluate(KINDS["proctor"], sheet(fields, chance)) for _ in range(30)]
    return [Source(str(n), "A Proctor", "astm", each.results, each.readings) for n, each in enumerate(done)]


@pytest.mark.parametrize("name", NAMES)
def test_no_readings_give_a_crash_or_an_endless_value(name):
    chance, kind = random.Random(name), KINDS[name]
    fields, family, calculated = layout(kind.readings, "mg_m3"), proctors(chance), 0
    for _ in range(400):
        sources = {"proctor": chance.choice(family)} if kind.in_place else {}
        typed, units = sheet(fields, chance), chance.choice(list(UNIT_SYSTEMS))
        done = evaluate(kind, typed, chance.choice(STANDARDS), sources=sources, family=lambda: family)
        charts = [chart.as_json() for chart in kind.charts(done, units)]
        json.dumps([asdict(done), charts, show_cells(kind, done, units)], allow_nan=False)
        assert all(error["field"] != "readings" for error in done.errors), done.errors  # each fault has its own cell
        calculated += any(shown.text for shown in show_results(kind, done, units) if shown.headline)
    assert calculated > 5
