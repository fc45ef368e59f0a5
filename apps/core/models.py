"""What every app's records share."""

import uuid
from typing import Self

import pgtrigger
from django.conf import settings
from django.db import models

from .history import append_only


class Record(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True


class Versioned(Record):
    """A record that people edit. `save_checked` refuses to write it over a later version."""

    version = models.PositiveIntegerField(default=1, db_default=1, editable=False)

    class Meta:
        abstract = True


class OneRow(models.Model):
    """Settings of the whole laboratory. Until they are first saved, they are their defaults."""

    class Meta:
        abstract = True

    @classmethod
    def current(cls) -> Self:
        return cls._default_manager.filter(pk=1).first() or cls(pk=1)


class Stamped(pgtrigger.Trigger):
    """Sets `updated_at` on every write, bulk ones too, by the database's clock. The change feed rests on it."""

    name = "stamped"
    when = pgtrigger.Before
    operation = pgtrigger.Insert | pgtrigger.Update
    func = "IF NEW IS DISTINCT FROM OLD THEN NEW.updated_at := clock_timestamp(); END IF; RETURN NEW;"


class Counter(models.Model):
    """The last number given out in a series."""

    series = models.CharField(primary_key=True, max_length=40)
    last = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.series


class Event(models.Model):
    """One change to a tracked record, written by its trigger. `before` and `after` hold the changed columns."""

    created_at = models.DateTimeField(db_index=True)
    table = models.TextField()
    record = models.TextField()
    parent = models.TextField(null=True)  # "table:id" of the record whose history also shows it
    action = models.CharField(max_length=20)
    who = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    via = models.TextField()
    why = models.TextField(blank=True)
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        indexes = (
            models.Index(fields=["record"], name="event_record"),
            models.Index(fields=["parent"], name="event_parent", condition=models.Q(parent__isnull=False)),
            models.Index(fields=["table", "created_at"], name="event_table_created"),
            models.Index(fields=["who", "created_at"], name="event_who_created"),
        )
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.table} {self.record} {self.action}"
