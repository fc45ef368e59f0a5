"""Recordings, and the tests that have used them."""

from typing import TypedDict

import pgtrigger
from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Record

LONGEST_NAME = 200


class Stage(TypedDict):
    value: float | str
    rows: int


class ColumnFacts(TypedDict):
    heading: str
    unit: str  # as the file gives it, or ""
    has_numbers: bool
    varies: bool
    words: list[str]  # the different texts in it
    stages: list[Stage]  # empty unless it could number or name the stages


class Recording(Record):
    name = models.CharField(max_length=LONGEST_NAME)
    size_bytes = models.PositiveIntegerField()
    file = models.CharField(max_length=100, editable=False)  # its name in the file store
    arrays = models.CharField(max_length=100, editable=False)  # that of its numbers, as they were read
    sheet = models.CharField(max_length=100, blank=True)
    rows = models.PositiveIntegerField()
    columns = models.JSONField()  # a list of ColumnFacts
    notes = models.JSONField(default=list, blank=True)
    layout = models.CharField(max_length=64, db_index=True)  # a digest of its headings, by which its logger is known
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        triggers = (
            tracked(skip=["file", "arrays", "columns", "notes", "layout"]),
            pgtrigger.Protect(name="as_added", operation=pgtrigger.Update),
        )

    def __str__(self) -> str:
        return self.name


class Use(models.Model):
    """A test has named a recording. This stays when it no longer does, since its history and revisions still may."""

    recording = models.ForeignKey(Recording, models.PROTECT, related_name="uses")
    test = models.ForeignKey("labtests.LabTest", models.PROTECT, related_name="+", db_index=False)
    path = models.CharField(max_length=200)  # in the readings, such as "specimens.0.recording"
    purpose = models.CharField(max_length=200)  # the kind, and the path without its numbers
    choice = models.JSONField(default=dict)  # the last sound one of columns, units and rows
    chosen_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["test", "recording", "path"], name="recording_used_once"),)
        triggers = (pgtrigger.Protect(name="kept", operation=pgtrigger.Delete),)

    def __str__(self) -> str:
        return f"{self.recording} at {self.path}"
