"""Reading tests as a user may see them."""

from collections.abc import Collection
from uuid import UUID

from django.db.models import Exists, Func, OuterRef, Q, QuerySet, TextField
from django.db.models.fields.json import KT

from apps.accounts.models import User
from apps.core.prepared import Given, Prepared
from apps.domain.calculation.declaration import Kind, split_key
from apps.domain.registry import DEFINABLE, KINDS, declaration_of
from apps.projects.selectors import shared_with

from .models import LabTest, Revision, Status

# A client is not shown how the work is run.
INTERNAL = ("assignee", "due_on", "retest_of", "specification", "oven_since", "reading_due_at", "loaded_from")
_UNREAD = ("sample__summary", "sample__approved_summary", "sample__external", "project__external")
# A test's `Kind.key`, to count or group by.
KIND_KEY = Func("kind", KT("definition__id"), template="concat_ws('-', %(expressions)s)", output_field=TextField())


@Prepared
def _stored() -> QuerySet[LabTest]:
    return LabTest.objects.filter(pk=Given("test")).select_related("project", "sample").defer(*_UNREAD)


def stored_test(test_id: UUID) -> LabTest:
    """Return a test with its project and sample, for a service that holds its lock."""
    if not (found := _stored(test=test_id)):
        raise LabTest.DoesNotExist
    return found[0]


def visible_tests(user: User) -> QuerySet[LabTest]:
    """Return the tests that `user` may see. Pass each through `as_seen_by` before showing it."""
    tests = LabTest.objects.select_related(
        "project", "sample__location", "tested_by", "submitted_by", "approved_by", "assignee"
    )
    if user.is_client:
        return tests.filter(shared_with(user), standing__isnull=False, control="").select_related("standing")
    return tests


def mirrored_tests(user: User) -> QuerySet[LabTest]:
    """Return what a mirror must hear of: for a client, also the tests that have gone since they could see them."""
    if not user.is_client:
        return visible_tests(user)
    approved_once = Exists(Revision.objects.filter(test=OuterRef("pk")))
    return LabTest.objects.filter(approved_once, Q(control="") | Q(taken_back=True), shared_with(user))


def as_seen_by(test: LabTest, user: User) -> LabTest:
    """Give a client the approved revision, never an amendment under way. The result must not be saved."""
    if user.is_client and test.standing:
        for name, value in (test.standing.content() | dict.fromkeys(INTERNAL)).items():
            setattr(test, name, value)
        test.status = Status.IMPORTED if test.status == Status.IMPORTED else Status.APPROVED
        test.reason, test.version, test.updated_at, test.external = "", test.standing.number, test.released_at, {}
    return test


def with_status(status: str, user: User) -> Q:
    """Match the status that `user` sees. To a client a test stays approved while it is amended."""
    if not user.is_client or status in (Status.IMPORTED, Status.VOID):
        return Q(status=status)
    return ~Q(status__in=(Status.IMPORTED, Status.VOID)) if status == Status.APPROVED else Q(pk=None)


def with_key(key: str) -> Q:
    """Match the tests of a `Kind.key`. The bare name of the defined kind matches those of every definition."""
    name, definition_id = split_key(key)
    return Q(kind=name, definition__id=definition_id) if definition_id else Q(kind=name)


def with_any_key(keys: Collection[str]) -> Q:
    defined = (with_key(key) for key in keys if key not in KINDS)
    return Q(Q(kind__in=[key for key in keys if key in KINDS]), *defined, _connector=Q.OR)


def keys_among(tests: QuerySet[LabTest]) -> set[str]:
    """Return the `Kind.key` of each kind among these tests. Only those that carry a definition are read for it."""
    names = set(tests.order_by().values_list("kind", flat=True).distinct())
    defined = {name for name in names if KINDS[name].defined_as}
    keys = tests.filter(kind__in=defined).order_by().values_list(KIND_KEY, flat=True).distinct()
    return names - defined | set(keys)


def kinds_among(tests: QuerySet[LabTest], keys: Collection[str]) -> list[Kind]:
    """Return the kinds that have these keys in the order of menus, each defined one as its newest test has it."""
    found = [kind for name, kind in KINDS.items() if name in keys]
    if ids := [definition_id for _, definition_id in map(split_key, keys) if definition_id]:
        defined = tests.filter(kind=DEFINABLE.name, definition__id__in=ids).order_by("definition__id", "-created_at")
        copies = defined.distinct("definition__id").values_list("definition", flat=True)
        found += sorted((declaration_of(DEFINABLE.name, each) for each in copies), key=lambda kind: kind.label.lower())
    return found


def candidate_sources(test: LabTest, kind: str) -> QuerySet[LabTest]:
    """Return the tests of `kind` that `test` may be told to draw on. Only a control test may draw on another."""
    tests = LabTest.objects.filter(project=test.project_id, kind=kind).exclude(status=Status.VOID).exclude(pk=test.pk)
    if not test.control:
        tests = tests.filter(control="")
    return tests.select_related("sample", "standing").order_by("-created_at")
