"""The phone's provisional result is the one place where a formula exists twice. This holds it equal to Python's."""

import json
import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal
from functools import cache

from django.utils import timezone

from apps.domain.calculation.engine import evaluate
from apps.domain.measures.rounding import difference, exact, figures, nearest
from apps.domain.presentation.display import reading_unit, show_results
from apps.domain.presentation.entries import apply_entries
from apps.domain.specifications.rules import limitable
from apps.equipment.models import Calibration, Item
from apps.equipment.selectors import calibrations_on
from apps.equipment.services import add_calibration, save_item
from apps.labtests.field.formula_facts import SHOWN_RESULTS
from apps.labtests.field.selectors import IN_PLACE
from apps.labtests.judging import assess
from apps.labtests.models import LabTest
from apps.labtests.services import create_test
from apps.labtests.sources import as_source
from apps.projects.models import Project, Specification
from apps.samples.models import Sample
from apps.samples.services import save_sample

CASES = 4000
STYLES = (("astm", "pcf"), ("aashto", "kg_m3"), ("bs", "mg_m3"), ("is", "kg_m3"), ("astm", "kn_m3"), ("astm", "mg_m3"))
POINTS = [
    {"water_content_pct": w, "dry_density_mg_m3": dry} for w, dry in ((7, 1.83), (10, 1.97), (12, 1.93), (14, 1.8))
]
STONES = {"retained_pct": 14, "specific_gravity": 2.62, "water_content_pct": 1.5}
CURVES = {  # by the material of their samples
    "": {"points": POINTS},
    "fill": {"points": POINTS, "specific_gravity": 2.68, "effort": "modified"},
    "Base": {"points": POINTS, "specific_gravity": 2.71, "oversize": STONES, "effort": "modified"},
    "Peat": {"points": POINTS[:1]},
}
RULES = {
    "Fill": {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2.5"},
    "Base": {"least_compaction_pct": "95.0", "effort": "modified"},
    "Clay": {
        "limits": [
            {"result": "air_voids_pct", "most": "10"},
            {"result": "dry_density_mg_m3", "least": "112.5", "unit": "pcf", "kind": "in_place"},
            {"result": "hole_volume_cm3", "least": "1200", "kind": "sand_cone"},
        ]
    },
    "Core": {"least_compaction_pct": "95", "most_from_optimum_pct": "2", "decision_rule": "guard_band"},
    "Sand": {"grading": [{"size_mm": 2, "least_pct": "50"}]},
}
ITEMS = {
    "sand": ({"density_mg_m3": 1.46}, {"density_mg_m3": 1.5}),
    "cone": ({"sand_g": 1600}, {"sand_g": 1550}),
    "cutter": ({"mass_g": 990, "volume_cm3": 1010}, {"mass_g": 1000, "volume_cm3": 1000}),
    "tin": ({"mass_g": 20.4}, {"mass_g": 20}),
}
IN_BROWSER = """async ([module, calls]) => {
    const page = document.querySelector("script[src$='field/page.js']").src;
    const functions = await import(new URL(module, page));
    const config = JSON.parse(document.getElementById("field-sheet").textContent);
    const answers = JSON.parse(calls).map(([name, ...given]) =>
        name === "provisional" ? functions[name](config, ...given) : functions[name](...given));
    return JSON.stringify(answers, (key, value) => (key === "specification" ? undefined : value));
}"""


def in_browser(page, module, calls):
    return json.loads(page.evaluate(IN_BROWSER, [module, json.dumps(calls)]))


def make_project(actor, number, standard, units):
    project = Project.objects.create(code=f"Q{number}", name="Fill", standard=standard, units=units)
    for material, rules in RULES.items():
        Specification.objects.create(project=project, material=material, rules=rules, default=material == "Fill")
    curves = []
    for material, readings in CURVES.items():
        sample = save_sample(Sample(), actor=actor, project=project, reference="B1", material=material)
        curves.append(create_test(sample=sample, kind="proctor", actor=actor, readings=readings))
    return Project.objects.prefetch_related("specifications").get(pk=project.pk), curves


def register_equipment(actor, today):
    for type_, calibrations in ITEMS.items():
        item = save_item(Item(), actor=actor, type=type_, code="A1")
        for days, values in zip((400, 3), calibrations, strict=True):
            add_calibration(Calibration(), actor=actor, item=item, calibrated_on=today - timedelta(days), values=values)


def sand_cone(rng, bulk):
    hole = rng.uniform(900, 2600)
    readings = {"before_g": 9000, "after_g": 9000 - 1550 - 1.5 * hole, "wet_soil_g": bulk * hole}
    pours = {"cone_pours.0.before_g": 6000, "cone_pours.0.after_g": 4453, "cone_pours.2.sand_g": 1551}
    vessel = {"vessel_volume_cm3": 1000, "vessel_pours.0.before_g": 7000, "vessel_pours.0.after_g": 3947}
    cone = rng.choice([{"cone": "a1"}, {"cone_sand_g": 1550}, {"cone": "A1", "cone_sand_g": 1540}, pours])
    return readings | cone | rng.choice([{"sand": "A1"}, {"sand_density_mg_m3": 1.5}, vessel])


def rubber_balloon(rng, bulk):
    hole = rng.uniform(900, 2600)
    return {"initial_volume_cm3": 150, "final_volume_cm3": 150 + hole, "wet_soil_g": bulk * hole}


def core_cutter(rng, bulk):
    by_size = {"cutter_g": 1000, "diameter_mm": 100, "height_mm": 127.4}
    cutter = rng.choice([{"cutter": "A1"}, {"cutter_g": 1000, "cutter_volume_cm3": "1/28.32 ft³"}, by_size])
    return cutter | {"cutter_and_soil_g": 1000 + 1000 * bulk}


def nuclear_gauge(rng, bulk):
    extras = [{}, {"moisture_mg_m3": bulk * rng.uniform(0.07, 0.12)}, {"second_bulk_density_mg_m3": bulk + 0.013}]
    return {"bulk_density_mg_m3": bulk, "probe_depth_mm": rng.choice([150, "6 in", '8"'])} | rng.choice(extras)


MAKERS = {maker.__name__: maker for maker in (sand_cone, rubber_balloon, core_cutter, nuclear_gauge)}


def ordinary(rng, kind):
    water = rng.uniform(6, 14)
    readings = MAKERS[kind](rng, rng.uniform(1.72, 2.06) * (1 + water / 100))
    tin = {"wet_g": 220 + 2 * water, "dry_g": 220} | rng.choice([{"tin": "A1"}, {"tare_g": 20}])
    waters = [tin, {"water_content_pct": water}, {"tare_g": 20, "wet_g": 240, "water_content_pct": water}]
    readings |= rng.choice([*waters, {}, {}] if "moisture_mg_m3" in readings else waters)
    if rng.random() < 0.2:
        readings["max_dry_density_mg_m3"] = rng.choice([1.97, 2.04, 1.9])
        readings |= rng.choice([{}, {"optimum_water_content_pct": 10.5}, {"effort": "modified"}])
    if rng.random() < 0.15:
        readings["specific_gravity"] = rng.choice([2.7, 2.65, 2.4, 1.9])
    if rng.random() < 0.4:
        weighed = {"retained_g": rng.uniform(0, 900), "passing_g": 3000, "passing_water_content_pct": 9}
        stones = rng.choice([{"retained_pct": rng.uniform(3, 35)}, weighed, weighed, {"retained_pct": 0}, {}])
        stones |= rng.choice(
            [{"specific_gravity": 2.66, "water_content_pct": 1.2}] * 3 + [{}, {"specific_gravity": 2.5}]
        )
        stones |= {"corrects": rng.choice(["", "field", "laboratory"]), "water_of_fines": rng.choice(["", "yes", "no"])}
        stones["sieve_mm"] = rng.choice(["", "No. 4", '3/4"', "19"])
        readings |= {f"oversize.{name}": value for name, value in stones.items()}
    return readings


def on_a_tie(rng):
    """The compaction, the dry density or the water content falls exactly halfway between two reported values."""
    percent = Decimal(rng.choice(["94.5", "95.5", "94.95", "95.05", "94.85", "93.25", "94.525", "94.75", "95.25"]))
    water = Decimal(rng.choice(["7.5", "8.5", "12.55", "12.45", "10.25", "9.95", "12.5", "11.5", "10"]))
    bulk = percent * 2 / 100 * (1 + water / 100)
    typed = {"max_dry_density_mg_m3": "2 Mg/m3", "optimum_water_content_pct": "10", "effort": "modified"}
    return typed | {"bulk_density_mg_m3": f"{bulk} g/cm³", "water_content_pct": str(water)}


def with_a_slip(rng, readings):
    numbers = [path for path, value in readings.items() if not isinstance(value, str)]
    first, second = rng.choice(numbers), rng.choice(numbers)
    swapped = {first: readings[second], second: readings[first]}
    typed = ["", "", "-3", "0", "1,250", "ten", "12 furlongs", "1.2.3", "1 250", "2e3", "5."]
    slips = [swapped, {first: readings[first] * 10}, {first: readings[first] / 10}, {first: rng.choice(typed)}]
    return readings | rng.choice(slips)


def as_typed(rng, kind, units, path, value):
    if isinstance(value, str):
        return value
    if path.endswith("_g") and rng.random() < 0.15:
        return rng.choice([f"{value:.1f} g", f"{value / 1000:.4f}kg", f"{value / 453.59237:.4f} lbs"])
    text = f"{float(f'{reading_unit(kind.readings, path, units).of(value):.5g}'):.8f}".rstrip("0").rstrip(".")
    return text.replace(".", ",") if rng.random() < 0.02 else text


def make_case(rng, projects, today):
    project, curves = rng.choice(projects)
    is_tie = rng.random() < 0.15
    kind = IN_PLACE["nuclear_gauge" if is_tie else rng.choice(list(IN_PLACE))]
    readings = on_a_tie(rng) if is_tie else ordinary(rng, kind.name)
    if not is_tie and rng.random() < 0.25:
        readings = with_a_slip(rng, readings)
    cells = {path: as_typed(rng, kind, project.units, path, value) for path, value in readings.items()}
    curve = rng.choice([*curves[:3], *curves, None])
    material, day = rng.choice(["", "", "", *RULES, "Rock"]), today - timedelta(rng.choice([0, 0, 3, 4]))
    return project, kind, cells, curve, material, day


def on_the_phone(project, kind, cells, curve, material, day):
    header = {"tested_on": str(day), "material": material, "uses.proctor": str(curve.pk) if curve else ""}
    changes = header | {f"readings.{path}": text for path, text in cells.items()}
    return {"field": {"project": str(project.pk), "kind": kind.name}, "units": project.units, "changes": changes}


def test_thousands_of_tests_get_the_same_figures_and_verdict(bench, browse):
    today, rng = timezone.localdate(), random.Random(1556)
    register_equipment(bench.technician, today)
    projects = [make_project(bench.technician, number, *style) for number, style in enumerate(STYLES)]
    materials = {str(curve.pk): curve.sample.material for _, curves in projects for curve in curves}
    calibrated = cache(lambda day: calibrations_on(day, [f"{type_}:a1" for type_ in ITEMS]))
    cases = [make_case(rng, projects, today) for _ in range(CASES)]
    calls = [["provisional", on_the_phone(*case)] for case in cases]
    answers = in_browser(browse(bench.technician, "/field/"), "provisional.js", calls)

    seen = Counter()
    for (project, kind, cells, curve, material, day), phone in zip(cases, answers, strict=True):
        typed, sources = (
            apply_entries(kind.readings, {}, cells, project.units),
            {"proctor": as_source(curve)} if curve else {},
        )
        server = evaluate(kind, typed, project.standard, sources=sources, calibrations=calibrated(day))
        case = (project.standard, project.units, cells, curve and curve.sample.material, material, phone["reasons"])
        seen[phone["state"]] += 1
        if phone["state"] == "unknown":
            continue
        if phone["state"] == "impossible":
            blamed = {each["field"] for each in phone["findings"] if each["level"] == "error"}
            assert blamed <= {each["field"] for each in server.errors}, case
            continue
        assert (server.errors, server.is_finished) == ([], phone["state"] == "finished"), case
        shown = show_results(kind, server, project.units)
        assert phone["figures"] == {each.key: each.text for each in shown if each.text and each.key in SHOWN_RESULTS}, (
            case
        )
        for name in limitable(kind.name):  # all that a specification can put a limit on
            ours, theirs = phone["results"].get(name), server.results[name]
            assert (ours is None) == (theirs is None), (name, case)
            assert ours is None or abs(ours - theirs) <= 1e-11 * max(abs(theirs), 1), (name, case)
        if server.is_finished:
            test = LabTest(project=project, kind=kind.name, sample=Sample(material=material))
            assert phone["verdict"] == assess(test, server, materials)[0].get("outcome", ""), case
            percent = server.results["relative_compaction_pct"] or 0
            seen.update([kind.name, phone["verdict"], server.results["oversize_corrected_on"]])
            seen["tie"] += exact(percent) % Decimal("0.1") == Decimal("0.05") or exact(percent) % 1 == Decimal("0.5")
            seen["rounds to"] += any("rounds to" in reason for reason in phone["reasons"])

    often = [*IN_PLACE, "pass", "fail", "cannot_tell", "", "impossible", "incomplete", "tie", "rounds to"]
    assert all(seen[each] >= 50 for each in (*often, "the laboratory maximum", "the field density")), seen
    assert seen["unknown"] < CASES / 30, seen


def test_rounding_is_the_same_on_ties_and_beside_them(bench, browse):
    rng = random.Random(29)
    ties = [rng.randrange(-20_000, 200_000) * 5 / 10 ** rng.randrange(1, 6) for _ in range(1000)]
    values = [*ties, *(each * (1 + rng.choice([-1, 1]) * 10 ** -rng.uniform(10, 16)) for each in ties), 0, 9.96, 2**-17]
    calls, expected = [], []
    for value in values:
        step, other = rng.choice(["1", "0.1", "0.01", "0.02", "0.001", "0.0001", "10"]), rng.choice(values)
        calls += [["nearest", value, step], ["significant", value, 2], ["difference", value, other], ["exact", value]]
        expected += [nearest(step)(value), figures(2)(value), difference(value, other), float(exact(value))]
    assert in_browser(browse(bench.technician, "/field/"), "decimal.js", calls) == expected
