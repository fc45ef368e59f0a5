"""Writing a plain record."""

from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, models, transaction

from .errors import ConflictError, InvalidError, StaleVersionError
from .models import Versioned
from .prepared import update

Saved = TypeVar("Saved", bound=models.Model)


def save_checked(record: Saved, **fields: Any) -> Saved:
    """Set `fields`, check the whole record and save it."""
    for name, value in fields.items():
        setattr(record, name, value)
    try:
        # Users and other records that the services attach are checked by the database, without a query each.
        attached = [f.name for f in record._meta.fields if f.is_relation and f.null and f.name not in fields]
        record.full_clean(exclude=attached)
        with transaction.atomic():
            if isinstance(record, Versioned) and not record._state.adding:
                _take_next_version(record)
            record.save()
    except ValidationError as problem:
        raise _refusal(problem) from None
    except IntegrityError:
        raise ConflictError("Someone else has just saved the same record.") from None
    return record


def save_changes(record: models.Model, stored: models.Model, *also: str, sound: tuple[str, ...] = ()) -> None:
    """Check and write only the fields that differ from the copy `stored`, and `also`. Those in `sound` go unchecked."""
    fields = record._meta.concrete_fields
    changed = {f.name for f in fields if getattr(record, f.attname) != getattr(stored, f.attname)}
    try:
        record.clean_fields(exclude=[f.name for f in fields if f.name not in changed or f.name in sound])
    except ValidationError as problem:
        raise _refusal(problem) from None
    update(record, {*changed, *also})


def _refusal(problem: ValidationError) -> InvalidError:
    return InvalidError(
        [
            (None if field == NON_FIELD_ERRORS else field, "invalid", message)
            for field, messages in problem.message_dict.items()
            for message in messages
        ]
    )


def _take_next_version(record: Versioned) -> None:
    stored = type(record)._base_manager.select_for_update(no_key=True).filter(pk=record.pk)
    if (version := stored.values_list("version", flat=True).get()) != record.version:
        name = record._meta.verbose_name
        raise StaleVersionError(f"This {name} was changed since you read it: it is at version {version}.")
    record.version += 1
