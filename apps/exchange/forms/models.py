"""Taught forms, imports of many files, and the file that each test came from."""

from functools import cached_property

from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Versioned
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.models import Project

from ..models import FileImport
from .layout.pattern import PATTERN, Pattern
from .mapping import Mapping, parse_cells
from .outcomes import Comparison

_MOST_BYTES_IN_SMALL_JOB = 200_000


class TaughtForm(Versioned):
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=40)
    cells = models.JSONField()  # as taught; see `mapping`
    file = models.CharField("example", max_length=100)  # its name in the file store
    file_name = models.CharField("example's name", max_length=255, blank=True)
    pattern = models.JSONField(editable=False)  # what was learnt from the example
    retired = models.BooleanField(default=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        triggers = (tracked(skip=["pattern"]),)

    def __str__(self) -> str:
        return self.name

    @cached_property
    def learnt(self) -> Pattern:
        return PATTERN.validate_python(self.pattern)

    @cached_property
    def mapping(self) -> Mapping:
        return parse_cells(self.kind, self.learnt.cells)

    @property
    def kinds(self) -> list[str]:
        """Every kind of test that it gives, each once."""
        return list(dict.fromkeys([self.kind, *(each.get("kind", self.kind) for each in self.cells.get("more", []))]))

    @property
    def kind_labels(self) -> list[str]:
        return [KINDS[each].label for each in self.kinds]


class FormImport(FileImport):
    """Many files, each read by its form. `file` is one ZIP of what was uploaded.

    `lines` has a `lines.Line` for each file. `counts` has the number of `files`; how many of them were `added`,
    `unchanged` and `refused`; and the `tests`, new `samples` and `differences` that they gave.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    add_samples = models.BooleanField(default=False)  # else a file whose sample the project lacks is refused
    answers = models.JSONField(default=dict, blank=True)  # to the files' questions, by name; "form" picks a form
    preview = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="confirmation")
    lines = models.JSONField(default=list, blank=True)

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="form_import_created"),)

    runner = "apps.exchange.forms.importing.run_import"

    @property
    def is_large(self) -> bool:
        return self.size_bytes > _MOST_BYTES_IN_SMALL_JOB


class SourceFile(models.Model):
    """The file that gave a test its readings, so that it adds nothing again even after the test has been edited."""

    test = models.OneToOneField(LabTest, models.PROTECT, primary_key=True, related_name="source_file")
    form = models.ForeignKey(TaughtForm, models.PROTECT, related_name="sources")
    file = models.CharField(max_length=100, db_index=True)  # its name in the file store
    name = models.CharField(max_length=255)
    part = models.CharField(max_length=200, blank=True)  # which of the file's tests of this kind it is
    digest = models.CharField(max_length=64)  # of the readings
    comparisons = models.JSONField(default=list, blank=True)  # of the sheet's own answers with GeoLab's

    def __str__(self) -> str:
        return self.name

    @property
    def differences(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each["agrees"]]
