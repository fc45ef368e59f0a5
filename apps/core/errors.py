"""Refusals. A service raises one with its reason; pages show it and the API turns it into a status."""

from collections.abc import Sequence

from .capping import Fault, capped


class RefusalError(Exception):
    status = 400
    code = "invalid"
    retry_after_seconds: int | None = None  # set where the same request may soon succeed


class InvalidError(RefusalError):
    """Bad input, as (field, code, message) for each fault. `told` holds as many of them as a person can use."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults, self.told = faults, capped(faults, len(faults))
        super().__init__(" ".join(message for _, _, message in self.told))

    @classmethod
    def at(cls, field: str, message: str, code: str = "invalid") -> "InvalidError":
        return cls([(field, code, message)])


class ForbiddenError(RefusalError):
    status = 403
    code = "permission_denied"


class NotFoundError(RefusalError):
    status = 404
    code = "not_found"


class ConflictError(RefusalError):
    """The record's state forbids the step."""

    status = 409
    code = "conflict"


class StaleVersionError(ConflictError):
    code = "stale_version"


class UnavailableError(RefusalError):
    status = 503
    code = "unavailable"
    retry_after_seconds: int | None = 5


class BusyError(UnavailableError):
    """Other work holds a lock that the request needs."""

    code = "busy"
    retry_after_seconds = 2


class FileStoreError(UnavailableError):
    code = "file_store"
    retry_after_seconds = None


class DamagedFileError(FileStoreError):
    """The store answers, but with other bytes than it was given."""


class TooLargeError(RefusalError):
    status = 413
    code = "too_large"
