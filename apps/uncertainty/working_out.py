"""Working out a stored test's budget from the register, the laboratory's precision and the tests that it draws on."""

import logging
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any, cast

from django.db import transaction
from django.db.models import QuerySet, Value
from django.utils import timezone

from apps.core.history.origin import origin
from apps.core.prepared import Prepared
from apps.domain.across_tests.together import source_of
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Source
from apps.domain.measures.standards import Standard
from apps.domain.uncertainty import Measurement, Move, budgets, with_carried_precision
from apps.domain.uncertainty.nudged_sheet import Shift
from apps.equipment.models import WITH_UNCERTAINTY, Calibration
from apps.labtests.calculating import calibrations_of, family_of
from apps.labtests.models import Control, LabTest, Status
from apps.labtests.sources import sources_as_used
from apps.recordings.selectors import tables_for

from .drawn import Drawn, Unknown
from .instruments import Ties, standing_instruments
from .models import FrozenBudget, PrecisionFigure
from .precision import LaboratoryPrecision, result_labels
from .readings import Reading, measured_readings
from .records import NOT_SET_UP, LabTestBudget, Omission, is_same

logger = logging.getLogger(__name__)
_PROBE = 1e-4  # a change small enough to leave readings possible, and large enough to show in a result


class Budgeting:
    """Works out budgets. It reads what several tests share only once, so keep one no longer than a request."""

    def __init__(self) -> None:
        self._instruments_on = cache(standing_instruments)
        self._precision = cache(LaboratoryPrecision)
        self._sources: dict[tuple[str, bool, str], tuple[str, LabTestBudget]] = {}

    @classmethod
    def current(cls) -> "Budgeting":
        """Return the request's own, which the approvals of a ticked list share."""
        request = origin().request
        return cast("Budgeting", vars(request).setdefault("budgeting", cls())) if request else cls()

    def forget_precision(self) -> None:
        self._precision.cache_clear()

    @cached_property
    def is_set_up(self) -> bool:
        """Whether the laboratory has anything at all to make a budget of."""
        return bool(_any_figures())

    def budget_of(self, test: LabTest) -> LabTestBudget:
        """Never raises: a fault of GeoLab's own is logged, and becomes the budget's `problem`."""
        if problem := _why_none(test):
            return LabTestBudget(problem=problem)
        if not self.is_set_up:
            return LabTestBudget(problem=NOT_SET_UP)
        try:
            with transaction.atomic():
                return self._work_out(test)
        except Exception as error:
            logger.exception("The budget of test %s could not be worked out", test.pk)
            return LabTestBudget(problem=f"The budget could not be worked out ({type(error).__name__}).")

    def _work_out(self, test: LabTest) -> LabTestBudget:
        kind, calculation = test.declaration, test.calculation
        sources = sources_as_used(test, calculation.used).by_kind
        measurement = Measurement(
            kind,
            test.readings,
            cast("Standard", test.standard),
            sources=sources,
            family=lambda: family_of(test),
            calibrations=calibrations_of(test),
            recordings=tables_for(kind.readings, test.readings, None),
        )
        readings, day = measured_readings(measurement, test.dialect), test.tested_on or timezone.localdate()
        ties = self._ties(test, readings, day)
        drawn = [self._drawn(test, source, readings) for source in sources.values()]
        inputs = [*ties.inputs, *(each for source in drawn for each in source.inputs)]
        own = source_of(kind, calculation, id="", label="", approved=False)
        precision = self._precision(test.kind_key, test.standard).terms_for(kind, own)
        if not (inputs or precision):
            return LabTestBudget(problem=NOT_SET_UP)
        found = budgets(measurement, inputs, precision, results=result_labels(kind))
        # A sheet that is joined with another reports figures that are not its own.
        reported = calculation.as_whole().results
        found = {path: each for path, each in found.items() if is_same(each.value, value_at(reported, path))}
        if not found:
            return LabTestBudget(problem="None of this test's results follows from the readings of this sheet alone.")
        unknown = [*_untied(test, ties), *(each for source in drawn for each in source.unknown)]
        omissions = _omissions(measurement, unknown, list(found))
        if kind.wants_family(measurement.readings):
            omissions.append(Omission("Family of curves", "The other curves are taken as exact.", list(found), True))
        # A dry density's precision says nothing of a typed maximum, so it alone does not make a compaction's.
        lacking = {path for each in omissions if each.from_elsewhere for path in each.results}
        for path in found.keys() - lacking:
            found[path] = with_carried_precision(measurement, found[path], found)
        for gap in _omissions(measurement, (each for source in drawn for each in source.understated), list(found)):
            for path in gap.results:
                found[path] = replace(found[path], gaps=(*found[path].gaps, f"{gap.label}: {gap.why}"))
        return LabTestBudget(found, omissions)

    def _ties(self, test: LabTest, readings: Sequence[Reading], day: date) -> Ties:
        origins, ties = test.calculation.inputs, Ties(test, day, self._instruments_on(day))
        given = {path: each["origin"] for path, each in origins.items()}
        ties.untied = {each: "It was assumed." for each in readings if given.get(each.path) == "assumed"}
        ties.tie([each for each in readings if given.get(each.path) not in ("assumed", "test")])
        return ties

    def _drawn(self, test: LabTest, source: Source, readings: Sequence[Reading]) -> Drawn:
        origins = test.calculation.inputs
        drawn = Drawn(source, *self.of_source(source))
        drawn.take(
            [each for each in readings if each.path in origins and origins[each.path]["source"] == source.id], origins
        )
        return drawn

    def of_source(self, source: Source) -> tuple[str, LabTestBudget]:
        """Return the name and the budget of a test that another draws on."""
        state = (source.id, source.approved, repr(source.results))  # it may be approved or corrected meanwhile
        if state not in self._sources:
            self._sources[state] = self._read_source(source.id)
        return self._sources[state]

    def _read_source(self, pk: str) -> tuple[str, LabTestBudget]:
        """One that was approved before the laboratory had a precision for it is worked out again, for this use only."""
        test = LabTest.objects.select_related("project", "sample", "standing").get(pk=pk)
        name = f"{test.kind_label} {test.number}" if test.number else str(test)
        if test.standing:
            frozen = frozen_budget(test, test.standing.approved_at)
            if frozen and any(not each.instruments_only for each in frozen.results.values()):
                return name, frozen
            standing, test = test.standing, copy(test)
            vars(test).update(standing.content())
        return name, self.budget_of(test)


def frozen_budget(test: LabTest, approved_at: datetime | None) -> LabTestBudget | None:
    frozen = FrozenBudget.objects.filter(test=test, approved_at=approved_at).first() if approved_at else None
    return frozen.read() if frozen else None


@Prepared
def _any_figures() -> QuerySet[Any, tuple[int]]:
    calibrations, *others = (
        records.values_list(Value(1))[:1]
        for records in (
            Calibration.objects.filter(WITH_UNCERTAINTY),
            PrecisionFigure.objects.all(),
            LabTest.objects.filter(control=Control.DUPLICATE),
        )
    )
    return calibrations.union(*others, all=True)


def _why_none(test: LabTest) -> str:
    if test.status == Status.IMPORTED or test.outside_lab or test.declaration.subcontractor(test.calculation):
        return "Another laboratory did this test, so this one's equipment and precision say nothing about it."
    if test.calculation.errors:
        return "A reading is refused. Put it right first."
    if not any(isinstance(value, float) for value in test.calculation.results.values()):
        return "This test has no result with a number."
    return ""


def _untied(test: LabTest, ties: Ties) -> list[Unknown]:
    """A value that could have come from another test, such as a maximum dry density, weighs more than a reading."""
    origins, found = test.calculation.inputs, []
    for reading, why in ties.untied.items():
        given = origins[reading.path]["origin"] if reading.path in origins else ""
        why = "Its opening is taken to be as marked." if reading.path.endswith("size_mm") else why
        why = "It was typed, and brings no uncertainty with it." if given == "typed" else why
        found.append(Unknown(reading.label, why, (Move(reading.path),), given in ("typed", "assumed")))
    return found


def _omissions(measurement: Measurement, unknown: Iterable[Unknown], results: Sequence[str]) -> list[Omission]:
    """Say once what is unknown for the same reason in several rows, and only against the results that it moves."""
    alike: dict[Unknown, list[Move]] = {}
    for each in unknown:
        alike.setdefault(replace(each, moves=()), []).extend(each.moves)
    found = (
        Omission(each.label, each.why, _moved_by(measurement, moves, results), each.from_elsewhere)
        for each, moves in alike.items()
    )
    return [each for each in found if each.results]


def _moved_by(measurement: Measurement, moves: Sequence[Move], results: Sequence[str]) -> list[str]:
    """Each number moves by another amount, so that none cancels the next. In doubt, every result counts as moved."""
    places = [place for move in moves for place in measurement.places(move)]
    for step in (_PROBE, -_PROBE):
        shifts = {place: Shift(0, step * (1 + n / len(places))) for n, place in enumerate(places)}
        if (changes := measurement.changes(shifts)) is not None:
            return [path for path in results if abs(changes.get(path, 1)) > 1e-11 * abs(measurement.results[path])]
    return list(results)
