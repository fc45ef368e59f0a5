"""Steps and readings for tests that tell a laboratory's story through the services."""

from apps.core.jobs.runner import execute
from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from apps.reports.services import request_report

TIN = {"trials": [{"tare_g": 10, "wet_g": 70, "dry_g": 60}]}  # 10 g of water in 50 g of soil
DOUBTFUL = {"trials": [*TIN["trials"], {"tare_g": 10, "wet_g": 80, "dry_g": 60}]}  # 20 % and 40 %
CONE = {  # a 1400 cm³ hole, 1.98 Mg/m³ wet and 1.80 dry
    "sand_density_mg_m3": 1.5,
    "cone_sand_g": 1550,
    "before_g": 6000,
    "after_g": 2350,
    "wet_soil_g": 2772,
    "water_content_pct": 10,
}


def proctor(peak):
    """A symmetrical curve, whose peak is its middle point."""
    drops = {6: 0.09, 8: 0.03, 10: 0, 12: 0.03, 14: 0.09}
    return {"points": [{"water_content_pct": w, "dry_density_mg_m3": peak - drop} for w, drop in drops.items()]}


def fresh(test):
    return type(test).objects.get(pk=test.pk)


def step(name, test, actor, reason=""):
    return take_step(name, test_id=test.pk, version=fresh(test).version, actor=actor, reason=reason)


def edit(test, actor, **fields):
    return update_test(test_id=test.pk, version=fresh(test).version, actor=actor, **fields)


def approve(bench, test):
    return step("approve", step("submit", test, bench.technician), bench.engineer)


def correct(bench, test, readings, reason="Weighed again"):
    step("amend", test, bench.engineer, reason)
    return approve(bench, edit(test, bench.technician, readings=readings))


def issued(bench, **subject):
    report = request_report(actor=bench.engineer, **subject)
    execute("reports.Report", str(report.pk))
    return report
