"""Samples."""

from django.contrib.postgres.indexes import GinIndex
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Stamped, Versioned
from apps.core.words import words_in
from apps.domain.across_tests.together import CONFLICT
from apps.projects.models import Location, Project

from .figures import summary_indexes

WORDS = ("lab_number", "reference", "description")
DEEPEST_M = 10_000
_DEPTH = [MinValueValidator(0), MaxValueValidator(DEEPEST_M)]
IN_CONFLICT = models.Q(summary__findings__contains=[{"code": CONFLICT}])
IN_PLACE_TYPE = "In place"
# What stands on a shelf. A test in place leaves no soil, and a sample known only from a file was never here.
IN_STORE = (
    models.Q(voided_at=None, disposed_on=None)
    & ~models.Q(type=IN_PLACE_TYPE)
    & (models.Q(received_on__isnull=False) | models.Q(external={}))
)


class DisposalMethod(models.TextChoices):
    DISCARDED = "discarded", "Discarded"
    HAZARDOUS = "hazardous", "Sent as hazardous waste"
    RETURNED = "returned", "Returned to the client"
    SENT_ON = "sent_on", "Sent to another laboratory"
    USED_UP = "used_up", "Used up in testing"


class LiveSamples(models.Manager["Sample"]):
    def get_queryset(self) -> models.QuerySet["Sample"]:
        return super().get_queryset().filter(voided_at=None)


class Sample(Versioned):
    project = models.ForeignKey(Project, models.PROTECT, related_name="samples")
    location = models.ForeignKey(Location, models.PROTECT, null=True, blank=True, related_name="samples")
    lab_number = models.CharField(max_length=20, unique=True, editable=False)
    reference = models.CharField("client's reference", max_length=100)
    type = models.CharField(max_length=40, blank=True)
    material = models.CharField(max_length=100, blank=True, default="", db_default="")  # picks the specification
    depth_top_m = models.FloatField("top depth", null=True, blank=True, validators=_DEPTH)
    depth_base_m = models.FloatField("base depth", null=True, blank=True, validators=_DEPTH)
    sampled_on = models.DateField(null=True, blank=True)
    received_on = models.DateField(null=True, blank=True)
    description = models.TextField(max_length=4000, blank=True)
    remarks = models.TextField(max_length=4000, blank=True)
    # The test that counts where several disagree, by kind, as an engineer chose.
    governing = models.JSONField("test that counts", default=dict, db_default={}, blank=True)
    external = models.JSONField(default=dict, blank=True, editable=False)  # its keys in an imported file, as received
    # What `sum_together` makes of all its tests, and of the approved ones alone.
    summary = models.JSONField(default=dict, editable=False)
    approved_summary = models.JSONField(default=dict, editable=False)
    # A sample that was made in error is kept, with its lab number, but is left out of everything.
    voided_at = models.DateTimeField("voided", null=True, editable=False)
    void_reason = models.TextField("reason for voiding", blank=True, default="", db_default="", editable=False)
    disposed_on = models.DateField(null=True, editable=False)
    disposed_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+", db_index=False)
    disposal_method = models.CharField(
        max_length=10, choices=DisposalMethod, blank=True, default="", db_default="", editable=False
    )
    disposal_note = models.TextField(blank=True, default="", db_default="", editable=False)

    live = LiveSamples()  # the default, so that `project.samples` holds no void one
    objects = models.Manager["Sample"]()

    class Meta:
        base_manager_name = "objects"
        triggers = (tracked(skip=["summary", "approved_summary"]), Stamped())
        indexes = (
            GinIndex(words_in(*WORDS), name="sample_words", fastupdate=False),
            models.Index(fields=["project", "created_at"], name="sample_project_created"),
            models.Index(fields=["updated_at"], name="sample_updated"),
            models.Index(fields=["project", "created_at"], name="sample_conflict", condition=IN_CONFLICT),
            models.Index(fields=["created_at"], name="sample_void", condition=models.Q(voided_at__isnull=False)),
            models.Index(fields=["received_on", "created_at"], name="sample_in_store", condition=IN_STORE),
            models.Index(
                fields=["disposed_on", "lab_number"],
                name="sample_disposed",
                condition=models.Q(disposed_on__isnull=False),
            ),
            *summary_indexes(),
        )

    def __str__(self) -> str:
        return self.lab_number

    @property
    def is_in_store(self) -> bool:
        """What `IN_STORE` asks of the database."""
        was_here = self.type != IN_PLACE_TYPE and bool(self.received_on or not self.external)
        return was_here and not (self.voided_at or self.disposed_on)

    def clean(self) -> None:
        if self.location and self.location.project_id != self.project_id:
            raise ValidationError({"location": "This location belongs to another project."})
        if self.depth_top_m is not None and self.depth_base_m is not None and self.depth_base_m < self.depth_top_m:
            raise ValidationError({"depth_base_m": "The base is above the top. Are they swapped?"})
        if self.sampled_on and self.received_on and self.received_on < self.sampled_on:
            raise ValidationError({"received_on": "A sample cannot be received before it was taken."})
