"""What an engineer is told of a test before signing it, and why it may need a look of its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, QuerySet

from apps.accounts.models import Laboratory, User
from apps.domain.across_tests.parts import IN_PARTS
from apps.domain.measures.position import show_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.specifications.margins import is_marginal
from apps.labtests.guards import needs_second_person
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import depth_of, lab_test_rows

MOST_MET_LISTED = 2


def with_links(tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
    """Add what `signing_rows` and `is_correction` ask about other tests."""
    links = LabTest.sources.through.objects
    dependants = links.filter(to_labtest=OuterRef("pk")).exclude(from_labtest__status=Status.VOID)
    unapproved = links.filter(from_labtest=OuterRef("pk"), to_labtest__standing=None)
    earlier = LabTest.objects.select_related("sample").only(
        "kind", "definition", "number", "verdict", "judgement", "tested_on", "status", "standard", "sample__lab_number"
    )
    marks = {"drawn_on": Exists(dependants), "rests_on_unapproved": Exists(unapproved)}
    return tests.annotate(**marks).select_related("project").prefetch_related(Prefetch("retest_of", earlier))


def is_correction(test: LabTest) -> bool:
    """Whether one of `with_links` has been approved before, and other tests may draw on it."""
    # A family of curves and the parts of a test reach one another with no link.
    return bool(test.standing_id) and (vars(test)["drawn_on"] or test.declaration.has_family or test.kind in IN_PARTS)


def place_of(test: LabTest) -> list[str]:
    """Return where a test was made, or where its sample came from, in the project's units."""
    units = test.project.units

    def length(label: str, name: str) -> str:
        if (metres := getattr(test, name)) is None:
            return ""
        unit = "" if name == "station_m" else f" {shown_unit(name, units).symbol}"
        figure, _, side = show_length(metres, name, units).partition(" ")
        return f"{label} {figure}{unit} {side}".strip()

    place = [str(test.sample.location or ""), depth_of(test.sample, units)]
    place += [length("Station", "station_m"), length("Offset", "offset_m")]
    if test.station_m is None:
        place += [length("E", "easting_m"), length("N", "northing_m")]
        if test.latitude_deg is not None and test.longitude_deg is not None:
            place.append(f"{test.latitude_deg}°, {test.longitude_deg}°")
    place += [test.lift and f"Lift {test.lift}", length("Elevation", "elevation_m")]
    return [each for each in place if each]


@dataclass(frozen=True)
class Judged:
    checks: list[dict[str, object]]  # as shown, each also saying whether it is "marginal"
    chief_checks: list[dict[str, object]]  # for a list: a grading has a limit for each sieve
    marginal: bool


def judged(test: LabTest) -> Judged:
    pairs = zip(test.checks, test.judgement.get("checks", ()), strict=True)
    checks: list[dict[str, object]] = [{**shown, "marginal": is_marginal(stored)} for shown, stored in pairs]
    doubtful = [check for check in checks if check["outcome"] != "pass" or check["marginal"]]
    return Judged(checks, doubtful or checks[:MOST_MET_LISTED], test.verdict == "pass" and bool(doubtful))


def signing_rows(tests: Iterable[LabTest], user: User) -> list[dict[str, Any]]:
    """Return the `lab_test_rows` of `with_links`, with all that a reviewer is shown."""
    rows, laboratory = lab_test_rows(tests, user), Laboratory.current()
    for row in rows:
        test = row["test"]
        row["own"] = needs_second_person(test, user, laboratory)
        row["findings"] = test.worded(test.calculation.findings)
        row["place"] = place_of(test)
        row |= vars(judged(test))
        row["cautions"] = _cautions(row)
    return rows


def _cautions(row: dict[str, Any]) -> list[str]:
    """Return why ticking all leaves a test out, in words that can follow a count."""
    test = row["test"]
    found = {
        "of your own": row["own"],
        "failing": test.verdict == "fail",
        f"with a verdict of “{test.verdict_label.lower()}”": test.verdict == "cannot_tell",
        "marginal": row["marginal"],
        "with a warning": row["warnings"] or row["errors"],
        "correcting what others may draw on": is_correction(test),
        "drawing on an unapproved test": test.rests_on_unapproved,
    }
    return [words for words, applies in found.items() if applies]
