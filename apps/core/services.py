"""Writing a plain record."""

from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, models, transaction

from .errors import ConflictError, InvalidError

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
            record.save()
    except ValidationError as problem:
        faults = [
            (None if field == NON_FIELD_ERRORS else field, "invalid", message)
            for field, messages in problem.message_dict.items()
            for message in messages
        ]
        raise InvalidError(faults) from None
    except IntegrityError:
        raise ConflictError("Someone else has just saved the same record.") from None
    return record
