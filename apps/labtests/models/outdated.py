"""Approved results that a changed source or a later release would give otherwise."""

from django.db import models

from apps.samples.models import Sample

from .history import Revision
from .lab_test import LabTest


class Staleness(models.Model):
    """Why a test is stale, and what amending it would give. Kept so that the stale list need not recalculate."""

    test = models.OneToOneField(LabTest, models.CASCADE, primary_key=True, related_name="staleness")
    causes = models.JSONField(default=list)
    calculated = models.JSONField()
    verdict = models.CharField(max_length=12, blank=True)

    def __str__(self) -> str:
        return "; ".join(self.causes)


class RecheckRun(models.Model):
    """How far the check of stored tests against one release's calculations has come."""

    stamp = models.CharField(primary_key=True, max_length=64)
    last_sample = models.UUIDField(null=True)
    finished = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.stamp


class Recheck(models.Model):
    """An approved revision that a later release would calculate otherwise, or without one, a sample's class."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+")
    revision = models.OneToOneField(Revision, models.PROTECT, null=True, related_name="+")
    moved = models.JSONField()  # the name of each figure, what it was and what it would be
    accepted = models.BooleanField(default=False)  # an engineer let it stand

    def __str__(self) -> str:
        return f"{self.revision.test.declaration.label} on {self.sample}" if self.revision else f"Sample {self.sample}"
