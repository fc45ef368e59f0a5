"""Which file and form a test came from, and whether a project has had a file before."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

from apps.core.files import checksum_of, keep_file
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest, Status
from apps.projects.models import Project

from ..tables.models import LoadedTest
from ..tables.reading.one_test import as_numbers
from .models import SourceFile, TaughtForm
from .outcomes import ReadTest


@dataclass
class Source:
    form: TaughtForm
    name: str
    content: bytes

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def stored_name(self) -> str:
        return keep_file(self.content)

    @property
    def loaded_from(self) -> dict[str, Any]:
        """What a test says of it, which stays as it is when the form changes."""
        form = self.form
        return {"file": self.name, "form": form.name, "form_id": str(form.pk), "form_version": form.version}

    def keep_for(self, stored: LabTest, test: ReadTest, *, is_new: bool) -> None:
        known = {"form": self.form, "name": self.name, "part": test.part, "comparisons": test.comparisons}
        SourceFile(test=stored, file=self.stored_name, digest=digest_of(test), **known).save(force_insert=is_new)


@dataclass(frozen=True)
class Earlier:
    """A test that a file has given."""

    test: str
    sample: UUID
    digest: str


def earlier_tests(project: Project) -> dict[tuple[Any, ...], Earlier]:
    """Return each by its file's checksum, its kind and its part; and by its sample, its kind and its digest."""
    tests = LabTest.objects.filter(project=project).exclude(status__in=(Status.VOID, Status.SCHEDULED))
    columns, found = ("test", "test__kind", "test__sample", "digest"), dict[tuple[Any, ...], Earlier]()
    for pk, kind, sample, digest in LoadedTest.objects.filter(test__in=tests).values_list(*columns):
        found[sample, kind, digest] = Earlier(str(pk), sample, digest)
    sources = SourceFile.objects.filter(test__in=tests).values_list(*columns, "file", "part")
    for pk, kind, sample, digest, file, part in sources:
        found[sample, kind, digest] = found[checksum_of(file), kind, part] = Earlier(str(pk), sample, digest)
    return found


def digest_of(test: ReadTest) -> str:
    numbers = as_numbers(KINDS[test.kind], test.readings)
    return hashlib.sha256(json.dumps(numbers, sort_keys=True).encode()).hexdigest()
