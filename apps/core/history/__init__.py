"""The history of records. Triggers write it, so no way of writing to the database can pass it by."""

from apps.core.history.origin import acting, attributed
from apps.core.history.triggers import append_only, tracked

__all__ = ["acting", "append_only", "attributed", "tracked"]
