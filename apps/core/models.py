"""What every app's records share."""

import uuid

from django.db import models


class Record(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True


class Counter(models.Model):
    """The last number given out in a series."""

    series = models.CharField(primary_key=True, max_length=40)
    last = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.series
