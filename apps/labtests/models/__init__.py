"""Tests, their approved revisions and their history."""

from .content import NO_SPECIFICATION, Content
from .history import Change, Revision
from .lab_test import (
    OPEN,
    WORKER,
    Control,
    LabTest,
    NamedItem,
    Status,
    calculation_stored,
    waiting_marks,
    work_returned,
)
from .outdated import Recheck, RecheckRun, Staleness

__all__ = [
    "NO_SPECIFICATION",
    "OPEN",
    "WORKER",
    "Change",
    "Content",
    "Control",
    "LabTest",
    "NamedItem",
    "Recheck",
    "RecheckRun",
    "Revision",
    "Staleness",
    "Status",
    "calculation_stored",
    "waiting_marks",
    "work_returned",
]
