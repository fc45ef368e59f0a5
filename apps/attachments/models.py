"""Attachments."""

import pgtrigger
from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Record
from apps.labtests.models import LabTest
from apps.samples.models import Sample

MOST_MB = 25
MOST_ON_A_SAMPLE = 200
LONGEST_NAME = 200
ANY_FILE = "application/octet-stream"


class Attachment(Record):
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="attachments")  # a test's too
    test = models.ForeignKey(LabTest, models.PROTECT, null=True, blank=True, related_name="attachments")
    name = models.CharField(max_length=LONGEST_NAME)
    caption = models.CharField(max_length=200, blank=True)
    size_bytes = models.PositiveIntegerField()
    content_type = models.CharField(max_length=40)  # as found in the content, whatever the sender said
    file = models.CharField(max_length=100, editable=False)  # its name in the file store
    thumbnail = models.CharField(max_length=100, blank=True, editable=False)
    shared = models.BooleanField("shown to the client", default=False)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    removed_at = models.DateTimeField(null=True, blank=True)
    removed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    removal_reason = models.TextField(max_length=2000, blank=True)

    class Meta:
        triggers = (
            tracked(skip=["file", "thumbnail", "content_type"], under="sample"),
            pgtrigger.Protect(name="kept", operation=pgtrigger.Delete),
            pgtrigger.ReadOnly(name="as_added", fields=["sample", "test", "name", "file", "added_by"]),
        )

    def __str__(self) -> str:
        return self.name
