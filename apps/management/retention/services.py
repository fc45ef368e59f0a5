"""Recording that samples were disposed of, and taking back a record that was made in error."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.history.origin import LONGEST_REASON, acting
from apps.domain.measures.words import day_text, listed
from apps.samples.models import DisposalMethod, Sample

from .selectors import kept, samples_to_list, usual_days

MOST_AT_ONCE = 500
LONGEST_NOTE = 500
_MOST_NAMED = 5


class StillNeededError(ConflictError):
    """The same request succeeds with `anyway`."""

    code = "still_needed"


@transaction.atomic
def dispose(
    *,
    samples: Collection[UUID],
    method: str,
    actor: User,
    disposed_on: date | None = None,
    note: str = "",
    anyway: bool = False,
) -> list[Sample]:
    """Record the disposal of all these samples, or of none. One that may still be needed takes `anyway`."""
    require_role(actor, STAFF, "dispose of samples")
    day = disposed_on or timezone.localdate()
    if not 0 < len(samples) <= MOST_AT_ONCE:
        raise InvalidError.at("samples", f"Choose from 1 to {MOST_AT_ONCE} samples.")
    if method not in DisposalMethod.values:
        raise InvalidError.at("method", f"The ways of disposal are {listed(DisposalMethod.values)}.")
    if len(note) > LONGEST_NOTE:
        raise InvalidError.at("note", f"A note has at most {LONGEST_NOTE} characters.")
    found = _locked(samples)
    _check_day(found, day)
    if void := [sample for sample in found if sample.voided_at]:
        raise ConflictError(f"A void sample cannot be disposed of: {_named(void)}.")
    if gone := [sample for sample in found if sample.disposed_on]:
        raise ConflictError(f"Disposed of already: {_named(gone)}.")
    if not anyway and (doubts := doubts_about(found, day)):
        raise StillNeededError(" ".join([*doubts, "Leave these out, or dispose of them anyway."]))
    with acting(actor):
        return _write(found, disposed_on=day, disposed_by=actor, disposal_method=method, disposal_note=note.strip())


@transaction.atomic
def undo_disposal(*, sample_id: UUID, actor: User, reason: str) -> Sample:
    """Put a sample back in store. Its history keeps the disposal and the reason."""
    require_role(actor, STAFF, "undo a disposal")
    if not 0 < len(reason.strip()) <= LONGEST_REASON:
        raise InvalidError.at("reason", f"Say why, in at most {LONGEST_REASON} characters.", "required")
    (sample,) = _locked([sample_id])
    if not sample.disposed_on:
        raise ConflictError(f"{sample} has not been disposed of.")
    with acting(actor, why=reason.strip()):
        return _write([sample], disposed_on=None, disposed_by=None, disposal_method="", disposal_note="")[0]


def doubts_about(samples: Sequence[Any], day: date) -> list[str]:
    """Say why some of `samples_to_list` may still be needed on that day."""
    usual, doubts = usual_days(), []
    if busy := [sample for sample in samples if sample.has_open_tests]:
        doubts.append(f"Tests are still open on {_named(busy)}.")
    if early := [sample for sample in samples if (until := kept(sample, usual).until) and day <= until]:
        doubts.append(f"On {day_text(day)} the retention period is not over for {_named(early)}.")
    return doubts


def _locked(keys: Collection[UUID]) -> list[Sample]:
    rows = samples_to_list().filter(pk__in=keys).order_by("lab_number")
    found = list(rows.select_for_update(of=["self"], no_key=True))
    if missing := set(keys) - {sample.pk for sample in found}:
        raise InvalidError.at("samples", f"There is no such sample: {_named(sorted(missing))}.")
    return found


def _check_day(samples: Sequence[Sample], day: date) -> None:
    if day > timezone.localdate():
        raise InvalidError.at("disposed_on", "A disposal cannot be dated in the future.")
    if later := [sample for sample in samples if day < (sample.received_on or sample.sampled_on or day)]:
        raise InvalidError.at("disposed_on", f"{day_text(day)} is before the arrival of {_named(later)}.")


def _named(samples: Sequence[object]) -> str:
    others = len(samples) - _MOST_NAMED
    return listed([*map(str, samples[:_MOST_NAMED]), *([f"{others} more"] if others > 0 else [])])


def _write(samples: Sequence[Sample], **fields: Any) -> list[Sample]:
    keys = [sample.pk for sample in samples]
    Sample.objects.filter(pk__in=keys).update(version=F("version") + 1, **fields)
    return list(samples_to_list().filter(pk__in=keys).order_by("lab_number"))
