"""The compaction log as the text of a page or a spreadsheet."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery

from apps.accounts.models import User
from apps.core.spreadsheets import as_number
from apps.domain.calculation.fields import result_specs
from apps.domain.compaction.in_place_sheet import InPlaceResults
from apps.domain.measures.position import show_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.presentation.display import show_results
from apps.domain.specifications.verdicts import check_text
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import as_seen_by

_LENGTHS = {"station_m": "Station", "offset_m": "Offset", "easting_m": "Easting", "northing_m": "Northing"}
_PLACE = (*_LENGTHS, "elevation_m")
_FIGURES = (
    *("dry_density_mg_m3", "water_content_pct", "max_dry_density_mg_m3", "optimum_water_content_pct"),
    *("from_optimum_pct", "relative_compaction_pct", "oversize_pct", "oversize_corrected_on"),
)


def with_retests(tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
    """Add what `log_row` says of each test's retest."""
    retest = LabTest.objects.filter(retest_of=OuterRef("pk")).exclude(status=Status.VOID)[:1]
    facts = {f"retest_{name}": Subquery(retest.values(name)) for name in ("id", "number", "status", "verdict")}
    return tests.annotate(**facts, earlier_number=F("retest_of__number"), clearing_number=F("cleared_by__number"))


def _follow_up(test: Any, user: User) -> tuple[str, object]:
    """Return what became of a test that did not pass, and the test that says so."""
    if test.verdict == "pass":
        return "", None
    if test.cleared_by_id:
        return f"Cleared by {test.clearing_number}", test.cleared_by_id
    if test.retest_id and not user.is_client:
        waiting = "passed, awaiting approval" if test.retest_verdict == "pass" else "has not passed"
        state = "scheduled" if test.retest_status == Status.SCHEDULED else waiting
        return f"Retest {test.retest_number} {state}", test.retest_id
    return "No retest yet" if test.verdict == "fail" else "", None


def log_row(test: Any, user: User, units: str, curves: Mapping[str, str] | None = None) -> dict[str, Any]:
    """`curves` holds the numbers of the project's compaction curves, by id."""
    calculation = as_seen_by(test, user).calculation
    shown = [] if calculation.errors else show_results(test.declaration, calculation, units)
    follow_up, follow_up_id = _follow_up(test, user)
    curve = calculation.inputs.get("max_dry_density_mg_m3")
    return {
        "test": test,
        "figures": {each.key: each.text for each in shown},
        "place": {name: show_length(at, name, units) for name in _PLACE if (at := getattr(test, name)) is not None},
        "curve": curve,
        "curve_number": curves.get(curve["source"] or "", "") if curves and curve else "",
        "repeats": test.earlier_number if test.retest_of_id else "",
        "impossible": any(each["code"] == "above_zero_air_voids" for each in calculation.findings),
        "follow_up": follow_up,
        "follow_up_id": follow_up_id,
    }


def log_table(
    tests: Iterable[LabTest], user: User, units: str, curves: Mapping[str, str] | None = None
) -> Iterator[list[object]]:
    def headed(label: str, name: str) -> str:
        return f"{label} ({symbol})" if (symbol := shown_unit(name, units).symbol) else label

    yield [
        *("Test record", "Date", "Lab number", "Reference", "Location", "Method", "Lift"),
        *(headed(label, name) for name, label in _LENGTHS.items()),
        *("Latitude (°)", "Longitude (°)", "Proctor"),
        *(headed(result_specs(InPlaceResults)[name].label, name) for name in _FIGURES),
        *("Above zero air voids", "Verdict", "Specification", "Rules", "Retest of", "Follow-up", "Status", "Stale"),
        # New columns go last, as programs may read the others by their place.
        *("Number", "Curve", "Repeats", headed("Elevation", "elevation_m")),
    ]
    for test in tests:
        row, sample = log_row(test, user, units, curves), test.sample
        lengths = ((getattr(test, name), shown_unit(name, units)) for name in _PLACE)
        *place, elevation = (None if metres is None else round(unit.of(metres), 3) for metres, unit in lengths)
        checks = map(check_text, test.checks)
        yield [
            *(str(test.pk)[:8], test.tested_on, sample.lab_number, sample.reference, sample.location),
            *(test.declaration.label, test.lift),
            *place,
            *(test.latitude_deg, test.longitude_deg, row["curve"] and row["curve"]["label"]),
            *(as_number(row["figures"].get(name)) for name in _FIGURES),
            *(row["impossible"], test.verdict_label, test.judgement.get("specification", {}).get("name")),
            *("; ".join(checks), str(test.retest_of_id or "")[:8], row["follow_up"]),
            *(test.get_status_display(), test.stale),
            *(test.number, row["curve_number"], row["repeats"], elevation),
        ]
