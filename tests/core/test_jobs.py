"""The runner's promises. A report's row stands for any job, with its work replaced by each test's own."""

import errno
from datetime import timedelta

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.core.jobs import JobError
from apps.core.jobs.queue import sweep
from apps.core.jobs.runner import execute
from apps.projects.models import Client, Project
from apps.reports.models import Report
from tests.support.api import race

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def job(monkeypatch):
    monkeypatch.setattr(Report, "run", lambda self, progress: write())
    user = User.objects.create(username="engineer", role="engineer")
    project = Project.objects.create(code="P", name="Road", standard="astm")
    return Report.objects.create(number="R-1", project=project, template="tests", draft=True, created_by=user)


def write():
    Client.objects.create(name=f"Client {Client.objects.count()}")


def run(job):
    execute("reports.Report", job.pk)
    return Report.objects.get(pk=job.pk)


def elsewhere(action):
    [answer] = race(action)
    return answer


def test_a_job_asked_for_twice_is_done_once(job):
    run(job)
    done = run(job)
    assert (done.status, done.progress, done.attempts, Client.objects.count()) == ("done", 100, 1, 1)


def test_a_second_worker_leaves_a_running_job_alone_and_sees_its_progress(job, monkeypatch):
    seen = []

    def work(self, progress):
        write()
        progress(40)
        seen.append(elsewhere(lambda: (run(job), Client.objects.count())))

    monkeypatch.setattr(Report, "run", work)
    assert run(job).status == "done"
    [(midway, written)] = seen
    assert (midway.status, midway.progress, midway.attempts, written) == ("running", 40, 1, 0)


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (JobError("The project has no tests."), "The project has no tests."),
        (OSError(errno.ENOSPC, "No space left on device"), "No space left on device"),
        (KeyError("internal detail"), "a fault of its own (KeyError)"),
    ],
)
def test_a_failure_gives_its_cause_and_leaves_nothing_behind(job, monkeypatch, error, cause):
    def work(self, progress):
        write()
        raise error

    monkeypatch.setattr(Report, "run", work)
    failed = run(job)
    assert (failed.status, Client.objects.count()) == ("failed", 0)
    assert cause in failed.error
    assert "internal detail" not in failed.error


def test_a_job_that_keeps_killing_its_worker_is_given_up(job):
    Report.objects.update(status="running", attempts=3)
    failed = run(job)
    assert (failed.status, Client.objects.count()) == ("failed", 0)
    assert "cut off 3 times" in failed.error


@pytest.mark.parametrize("status", ["queued", "running"])
def test_the_sweeper_of_its_queue_finishes_a_lost_job(job, status):
    Report.objects.update(status=status, created_at=timezone.now() - timedelta(minutes=1))
    sweep("large")
    assert Report.objects.get().status == status
    sweep("small")
    assert (Report.objects.get().status, Client.objects.count()) == ("done", 1)
