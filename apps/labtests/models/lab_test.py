"""A test, and where it stands in its life."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any

from django.db import models
from django.db.models.functions import Coalesce, Now
from django.dispatch import Signal
from django.utils import timezone
from pydantic_core import from_json, to_json

from apps.accounts.models import User
from apps.core.figures import number_indexes
from apps.core.models import Record, Stamped
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Finding
from apps.domain.measures.spelling import dialect_of, spelt
from apps.domain.presentation.dialect import reworded, spelt_finding, texts_in
from apps.domain.presentation.frames import next_load
from apps.domain.presentation.restating import restate_finding
from apps.domain.presentation.waiting import next_reading, waiting_tins
from apps.domain.registry import KINDS, declaration_of
from apps.domain.specifications.decisions import with_note
from apps.domain.specifications.rounded import with_rounding
from apps.domain.specifications.verdicts import Check
from apps.projects.models import Project, Specification
from apps.samples.figures import INDEXED_RESULTS
from apps.samples.models import Sample

from ..triggers import ApprovedIsKept, NumberLasts, Released, Trace
from .content import Content

calculation_stored = Signal()  # with `test` and `calculation`, for what adds its dates' findings and its verdict
work_returned = Signal()  # with `test` and `actor`, once a reviewer has returned it


class Status(models.TextChoices):
    SCHEDULED = "scheduled"
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    VOID = "void"
    IMPORTED = "imported"


class Control(models.TextChoices):
    """Why a test was run, where that was to check the laboratory and not for the client."""

    DUPLICATE = "duplicate", "Duplicate"
    REFERENCE = "reference", "Reference soil"
    PROFICIENCY = "proficiency", "Proficiency sample"


OPEN = (Status.SCHEDULED, Status.DRAFT)
WORKER = Coalesce("assignee", "tested_by")  # whose list an open test is on


def waiting_marks(
    kind: str, typed: Any, calculation: Calculation, oven_since: datetime | None
) -> tuple[datetime | None, datetime | None]:
    """Return since when a test has had tins in the oven, and when its next timed reading or load is due."""
    drying = waiting_tins(KINDS[kind].readings, typed, calculation)
    due, _ = next_reading(calculation.readings, KINDS[kind].timed) or (None, None)
    if (loading := KINDS[kind].loading) and (load := next_load(calculation.readings, loading)):
        due = load.due_at
    if due and timezone.is_naive(due):
        due = timezone.make_aware(due)
    return (oven_since or timezone.now()) if drying else None, due


class LabTest(Record, Content):
    project = models.ForeignKey(Project, models.PROTECT, related_name="tests")  # the sample's, for quick filters
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="tests")
    kind = models.CharField(max_length=40)
    number = models.CharField(
        max_length=20,
        blank=True,
        default="",
        db_default="",
        editable=False,
        help_text="Lasting, in its project: FD-3 for a field density test, C-2 for a compaction curve, else blank.",
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    version = models.PositiveIntegerField(default=1)
    reason = models.TextField(max_length=2000, blank=True)  # why it was last returned, amended or voided
    stale = models.BooleanField(default=False)
    # The approved revision that stands, also while the test is being amended.
    standing = models.ForeignKey("Revision", models.PROTECT, null=True, blank=True, related_name="+")
    sources = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="dependants")
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    due_on = models.DateField(null=True, blank=True)
    retest_of = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="retests")
    # The approved retest, or retest of a retest, that passed.
    cleared_by = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    control = models.CharField(
        "quality control",
        max_length=12,
        choices=Control,
        blank=True,
        default="",
        db_default="",
        help_text="Blank for a client's test. Any other is never the client's result, and is not billed.",
    )
    duplicate_of = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="duplicates")
    # It became a control test after a client could see it, so the client's mirror must hear that it has gone.
    taken_back = models.BooleanField(default=False, db_default=False, editable=False)
    # Set only where someone chose another than that of the sample's material.
    specification = models.ForeignKey(Specification, models.PROTECT, null=True, blank=True, related_name="+")
    released_at = models.DateTimeField(db_default=Now(), editable=False)  # when what a client sees last changed
    external = models.JSONField(default=dict, blank=True, editable=False)  # its keys and rows in an imported file
    # The spreadsheet that gave its readings, and the taught form as it then was: file, form, form_id, form_version.
    loaded_from = models.JSONField(null=True, blank=True)
    # Marks that `store` keeps, so that the oven list and the home page need not read every draft.
    oven_since = models.DateTimeField(null=True, editable=False)
    reading_due_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        indexes = (
            models.Index(fields=["status", "updated_at"], name="test_status_updated"),
            models.Index(fields=["project", "created_at"], name="test_project_created"),
            models.Index(fields=["project", "kind", "created_at"], name="test_project_kind_created"),
            models.Index(WORKER, "due_on", "created_at", name="test_open", condition=models.Q(status__in=OPEN)),
            # It holds all that the backlog is counted by, so counting reads no test.
            models.Index(
                fields=["due_on", "kind", "assignee", "tested_by"],
                name="test_open_due",
                condition=models.Q(status__in=OPEN),
            ),
            models.Index(fields=["approved_at"], name="test_approved", condition=models.Q(status="approved")),
            models.Index(
                fields=["updated_at"], name="test_returned", condition=models.Q(status="draft", reason__gt="")
            ),
            models.Index(fields=["oven_since"], name="test_oven", condition=models.Q(oven_since__isnull=False)),
            models.Index(
                fields=["reading_due_at"], name="test_reading_due", condition=models.Q(reading_due_at__isnull=False)
            ),
            models.Index(fields=["updated_at"], name="test_updated"),
            models.Index(fields=["station_m"], name="test_station", condition=models.Q(station_m__isnull=False)),
            models.Index(fields=["kind", "created_at"], name="test_kind_created"),
            models.Index(fields=["status", "created_at"], name="test_status_created"),
            models.Index(fields=["project", "updated_at"], name="test_project_updated"),
            models.Index(fields=["tested_on", "created_at"], name="test_tested"),
            models.Index(fields=["project", "tested_on", "created_at"], name="test_project_tested"),
            models.Index(fields=["project", "status", "created_at"], name="test_project_status"),
            models.Index(
                fields=["project", "verdict", "created_at"],
                name="test_project_verdict",
                condition=~models.Q(verdict=""),
            ),
            models.Index(fields=["control", "kind"], name="test_control", condition=~models.Q(control="")),
            models.Index(fields=["released_at", "id"], name="test_released"),
            *number_indexes("test", "calculated", "results", INDEXED_RESULTS),
            models.Index(fields=["updated_at"], name="test_stale", condition=models.Q(stale=True)),
            models.Index(fields=["verdict", "created_at"], name="test_verdict", condition=~models.Q(verdict="")),
            models.Index(
                fields=["created_at"], name="test_open_failure", condition=models.Q(verdict="fail", cleared_by=None)
            ),
        )
        constraints = (
            models.UniqueConstraint(
                fields=["number", "project"], name="test_number_in_project", condition=~models.Q(number="")
            ),
            models.UniqueConstraint(
                fields=["duplicate_of"], name="test_duplicated_once", condition=~models.Q(status=Status.VOID)
            ),
        )
        triggers = (Trace(), ApprovedIsKept(), Stamped(), Released(), NumberLasts())

    def __str__(self) -> str:
        return f"{self.kind_label} on {self.sample.lab_number}"

    @property
    def stored_name(self) -> str:
        """Its name within another test's stored calculation, which is the same in every dialect."""
        return f"{self.declaration.label} on {self.sample.lab_number}"

    @property
    def dialect(self) -> str:
        """Naming a test must not cost a query, so without its project at hand it goes by its own standard."""
        project = self._state.fields_cache.get("project")
        return dialect_of(project.standard, self.standard) if project else self.standard

    @property
    def kind_label(self) -> str:
        return spelt(self.declaration.label, self.dialect)

    @property
    def checks(self) -> list[Check]:
        """The verdict's checks as people read them: in its dialect, with what rounding and uncertainty mean."""
        if not self.judgement:
            return []
        shown = with_rounding(self.judgement, self.kind, self.calculation, self.declaration.definition)
        return reworded([*map(with_note, shown.get("checks", []))], self.dialect)

    @property
    def roundings(self) -> list[str]:
        """Such as "Compaction 94.9 % rounds to 95", for each limit that a passing test met only by rounding."""
        checks = self.checks if self.verdict == "pass" else ()
        return [spelt(check["rounding"], self.dialect) for check in checks if "rounding" in check]

    def worded(self, findings: Iterable[Finding]) -> list[Finding]:
        """Return findings about this test in its project's units and words."""
        restated = [restate_finding(self.declaration, each, self.project.units) for each in findings]
        typed = texts_in(self.readings) if restated else ()
        return [spelt_finding(each, self.dialect, typed) for each in restated]

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        """Nobody types a number, and a guard checks a duplicate. The database holds both, which spares two queries."""
        super().validate_constraints({*(exclude or ()), "number", "duplicate_of"})

    @property
    def declaration(self) -> Kind:
        kind = KINDS[self.kind]
        return declaration_of(self.kind, self.definition) if kind.defined_as else kind

    @property
    def kind_key(self) -> str:
        """Tells defined tests apart, which all have one `kind`."""
        return self.declaration.key

    @property
    def cited_as(self) -> str:
        """A field test and its retests share a sample, so only their numbers tell them apart."""
        return f"{self} ({self.number})" if self.declaration.in_place and self.number else str(self)

    @property
    def editable(self) -> bool:
        return self.status in OPEN

    def store(self, calculation: Calculation) -> None:
        self.calculated = from_json(to_json(vars(calculation)))  # as it will read back
        self.readings_version = self.declaration.readings_version
        self.calculation_version = self.declaration.calculation_version
        calculation_stored.send(LabTest, test=self, calculation=calculation)
        self.oven_since, self.reading_due_at = waiting_marks(self.kind, self.readings, calculation, self.oven_since)


class NamedItem(models.Model):
    """Equipment that a test names. Held by key, so that an item registered later finds its tests."""

    test = models.ForeignKey(LabTest, models.CASCADE, related_name="named_items")
    key = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["key", "test"], name="item_named_once"),)

    def __str__(self) -> str:
        return self.key
