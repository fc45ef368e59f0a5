"""A prepared query gives what Django's own does."""

from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore as DjangoStore
from django.contrib.sessions.models import Session
from django.db import connection
from django.utils import timezone

from apps.core.history import acting
from apps.core.prepared import Given, Prepared, among
from apps.core.sessions import SessionStore
from apps.labtests.models import LabTest
from tests.support.story import TIN


def values_of(record):
    return {name: value for name, value in vars(record).items() if name != "_state"}


def test_records_and_their_relations_read_as_they_do_by_django(bench, rf):
    first, second = (bench.new("water_content", readings=TIN, remarks=text) for text in ("100 %s 'wet'", "Zoë"))
    tests = LabTest.objects.select_related("sample", "standing").defer("sample__summary")
    by_id = Prepared(lambda: tests.filter(among("pk", "ids"), remarks=Given("remarks")))
    with acting(request=rf.get("/")):
        for test in (first, second, first):
            [found], expected = by_id(ids=[first.pk, second.pk], remarks=test.remarks), tests.get(pk=test.pk)
            assert (values_of(found), values_of(found.sample)) == (values_of(expected), values_of(expected.sample))
            assert found.standing is None
        assert by_id(ids=[], remarks="Zoë") == []


def test_only_a_request_keeps_its_plan(db, rf):
    def plans():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_prepared_statements")
            return cursor.fetchone()[0]

    lifts, before = Prepared(lambda: LabTest.objects.filter(lift=Given("lift")).values_list("lift")), plans()
    lifts(lift="1")
    assert plans() == before
    with acting(request=rf.get("/")):
        lifts(lift="1")
    assert plans() == before + 1


def test_a_session_of_an_earlier_release_holds_until_it_expires(db):
    stored = DjangoStore()
    stored["user"] = 7
    stored.create()
    assert SessionStore(stored.session_key).get("user") == 7
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    for key in (stored.session_key, "nobody's session", "not\0storable"):
        assert SessionStore(key).get("user") is None
