"""A job's lab numbers. An import's row stands for any job, with its work replaced by each test's own."""

import pytest
from django.db import connection

from apps.core.jobs import JobError
from apps.core.jobs.runner import execute
from apps.core.numbering import take_numbers
from apps.exchange.models import Import
from tests.support.api import race

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def run(manager, monkeypatch):
    def run(work, **fields):
        monkeypatch.setattr(Import, "run", lambda self, progress: work())
        job = Import.objects.create(size_bytes=1, created_by=manager, **fields)
        execute("exchange.Import", job.pk)
        return Import.objects.get(pk=job.pk).status

    return run


def take(count=1):
    return [int(number[4:]) for number in take_numbers("S", count)]


def take_elsewhere():
    def without_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout TO 500")
            try:
                return take()
            finally:
                cursor.execute("RESET lock_timeout")

    return race(without_waiting)[0]


def test_others_take_numbers_between_those_of_a_running_job(run):
    taken = []
    assert run(lambda: taken.extend([take(2), take_elsewhere(), take(2)])) == "done"
    assert [*taken, take()] == [[1, 2], [3], [4, 5], [6]]


@pytest.mark.parametrize("error", [JobError("No."), KeyError()])
def test_a_failed_job_gives_back_the_numbers_after_the_last_that_someone_else_took(run, error):
    def work():
        take(2), take_elsewhere(), take(2), take(3)
        raise error

    assert (run(work), take()) == ("failed", [4])


def test_a_preview_neither_uses_numbers_up_nor_holds_them(run):
    taken = []
    assert run(lambda: taken.extend([len(set(take_numbers("S", 3))), take_elsewhere()]), dry_run=True) == "done"
    assert [*taken, take()] == [3, [1], [2]]
