"""Refusals. A service raises one with its reason; pages show it and the API turns it into a status."""

from collections.abc import Sequence


class RefusalError(Exception):
    status = 400
    code = "invalid"


class InvalidError(RefusalError):
    """Bad input, as (field, code, message) for each fault."""

    def __init__(self, faults: Sequence[tuple[str | None, str, str]]) -> None:
        super().__init__(" ".join(message for _, _, message in faults))
        self.faults = faults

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


class FileStoreError(UnavailableError):
    code = "file_store"


class DamagedFileError(FileStoreError):
    """The store answers, but with other bytes than it was given."""


class TooLargeError(RefusalError):
    status = 413
    code = "too_large"
