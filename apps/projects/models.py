"""Clients, their projects, and the places sampled."""

from django.conf import settings
from django.contrib.postgres.indexes import GinIndex
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower

from apps.accounts.models import LONGEST_RETENTION_DAYS, PAPERS
from apps.core.history import tracked
from apps.core.models import Stamped, Versioned
from apps.core.words import words_in
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.measures.standards import STANDARD_NAMES


class Client(Versioned):
    name = models.CharField(max_length=200, unique=True)
    address = models.TextField(max_length=500, blank=True)
    contact = models.CharField(max_length=200, blank=True)
    users = models.ManyToManyField(settings.AUTH_USER_MODEL, blank=True, related_name="clients")

    class Meta:
        triggers = (tracked(),)

    def __str__(self) -> str:
        return self.name


class Project(Versioned):
    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=200)
    client = models.ForeignKey(Client, models.PROTECT, null=True, blank=True, related_name="projects")
    site = models.CharField(max_length=200, blank=True)
    standard = models.CharField(max_length=8, choices=STANDARD_NAMES)
    units = models.CharField(max_length=8, choices=UNIT_SYSTEMS, default="mg_m3")
    # Blank follows the laboratory's.
    paper = models.CharField(max_length=10, choices=PAPERS, blank=True, default="", db_default="")
    retention_days = models.PositiveIntegerField(
        "days that samples are kept",
        null=True,
        blank=True,
        validators=[MaxValueValidator(LONGEST_RETENTION_DAYS)],
        help_text="From their receipt. Blank follows the laboratory's.",
    )
    # The client's users who are limited to chosen projects, of which this is one.
    chosen_for = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, editable=False, related_name="chosen_projects"
    )
    external = models.JSONField(default=dict, blank=True, editable=False)  # its keys in an imported file, as received

    class Meta:
        indexes = (
            models.Index(
                fields=["retention_days"], name="project_retention", condition=models.Q(retention_days__isnull=False)
            ),
        )
        triggers = (tracked(), Stamped())

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Location(Versioned):
    project = models.ForeignKey(Project, models.PROTECT, related_name="locations")
    name = models.CharField(max_length=100)
    description = models.TextField(max_length=2000, blank=True)
    easting_m = models.FloatField("easting", null=True, blank=True)
    northing_m = models.FloatField("northing", null=True, blank=True)
    ground_level_m = models.FloatField("ground level", null=True, blank=True)
    external = models.JSONField(default=dict, blank=True, editable=False)  # its keys in an imported file, as received

    class Meta:
        indexes = (GinIndex(words_in("name"), name="location_words", fastupdate=False),)
        constraints = (
            models.UniqueConstraint(
                fields=["project", "name"],
                name="location_name_in_project",
                violation_error_message="This project already has a location of that name.",
            ),
        )
        triggers = (tracked(), Stamped())

    def __str__(self) -> str:
        return self.name


class Specification(Versioned):
    """What one material must meet on a project."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="specifications")
    material = models.CharField(max_length=100)
    source = models.CharField(max_length=200, blank=True)  # the contract's clause
    default = models.BooleanField(default=False)  # also judges samples that name no material
    withdrawn = models.BooleanField(default=False)  # judges nothing
    rules = models.JSONField(default=dict, blank=True)  # a `domain.specifications.rules.Rules`

    class Meta:
        constraints = (
            models.UniqueConstraint(
                "project",
                Lower("material"),
                name="one_specification_for_a_material",
                violation_error_message="This project already has a specification for that material.",
            ),
        )
        triggers = (tracked(under="project"),)

    def __str__(self) -> str:
        return f"{self.material} ({self.source})" if self.source else self.material
