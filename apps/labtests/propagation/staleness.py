"""Whether an approved revision still holds, and what it would say if it were amended now."""

import re
from datetime import date

from apps.domain.calculation.engine import SOURCE_SET_ASIDE
from apps.domain.calculation.equipment import named_equipment
from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.words import day_text
from apps.equipment.models import Calibration
from apps.labtests.calculating import calculate
from apps.labtests.judging import judgement_of
from apps.labtests.models import LabTest, Revision, Staleness

MOST_CAUSES = 5
_ISO_DAY = re.compile(r"(?<= )\d{4}-\d\d-\d\d(?=\.$)")  # how the warnings of older revisions end


def mark_staleness(test: LabTest, why: str) -> None:
    """Set `test.stale`, and keep the cause and the new values for the stale list."""
    was_stale, test.stale = test.stale, bool(test.standing and _outdated(test, test.standing))
    if not (test.stale and test.standing):
        if was_stale:
            Staleness.objects.filter(test=test).delete()
        return
    now, known = staleness_now(test, test.standing), Staleness.objects.filter(test=test).first()
    if known and (known.calculated, known.verdict) == (now.calculated, now.verdict):
        return
    earlier = [cause for cause in known.causes if cause != why] if known else []
    now.causes = [*earlier, why][-MOST_CAUSES:]
    now.save()


def staleness_now(test: LabTest, revision: Revision) -> Staleness:
    amended = as_amended(test, revision)
    return Staleness(test_id=test.pk, calculated=amended.calculated, verdict=amended.verdict)


def as_amended(test: LabTest, revision: Revision) -> LabTest:
    """Return an unsaved copy of a test, with the results and verdict that amending it would give."""
    amended = as_approved(test, revision)
    amended.store(calculate(amended))
    return amended


def as_approved(test: LabTest, revision: Revision) -> LabTest:
    names = ("pk", "project", "sample", "kind", "specification_id", "due_on", "control")
    approved = LabTest(**{name: getattr(test, name) for name in names}, **revision.content())
    if test.control:  # it may have been approved as the client's
        approved.take_judgement({})
    return approved


def _outdated(test: LabTest, revision: Revision) -> bool:
    """Only what it rested on counts: a test or a curve that was added since does not unsettle it."""
    approved, then = as_approved(test, revision), revision.calculation
    if approved.verdict and judgement_of(approved, then).get("outcome") != approved.verdict:
        return True
    now = calculate(approved, used=then.used, curves_until=revision.approved_at)
    if results_moved(then, now) or set(then.used) - set(now.used):
        return True
    if _rests_on_set_aside(now) and not _rests_on_set_aside(then):
        return True
    if approved.verdict and now.whole != then.whole and judgement_of(approved, now).get("outcome") != approved.verdict:
        return True  # another part of the test has come, gone or changed
    return bool(_uncalibrated(approved, now) - _uncalibrated(approved, then)) and _lost_a_calibration(test, revision)


def _rests_on_set_aside(calculation: Calculation) -> bool:
    return any(finding["code"] == SOURCE_SET_ASIDE for finding in calculation.findings)


def results_moved(then: Calculation, now: Calculation) -> bool:
    """Compare only what was stored then, so that a later release can add a result."""
    return _moved(then.results, now.results)


def _moved(then: object, now: object) -> bool:
    if isinstance(then, dict) and isinstance(now, dict):
        return any(_moved(value, now.get(key)) for key, value in then.items())
    if isinstance(then, list) and isinstance(now, list):
        return len(then) != len(now) or any(map(_moved, then, now))
    return then != now


def _uncalibrated(test: LabTest, calculation: Calculation) -> set[str]:
    """A balance or an oven gives no value, so only a new warning shows that its calibration has gone."""
    named = named_equipment(test.declaration.readings, test.readings)
    cells = {f"readings.{row}{name}" for row, name, spec, _ in named if not spec.fills}
    warnings = (
        each["message"] for each in calculation.findings if each["code"] == "equipment" and each["field"] in cells
    )
    return {_ISO_DAY.sub(lambda found: day_text(date.fromisoformat(found[0])), message) for message in warnings}


def _lost_a_calibration(test: LabTest, revision: Revision) -> bool:
    named = Calibration.objects.filter(item__key__in=test.named_items.values("key"))
    return named.filter(voided_at__gt=revision.approved_at).exists()
