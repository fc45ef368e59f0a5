"""A small laboratory, and browsers signed in to it."""

import os
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.signals import request_started
from django.test import Client
from playwright.sync_api import sync_playwright

from apps.accounts.models import User
from apps.labtests.services import create_test
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support.api import Day
from tests.support.lab import installed_chromium


@pytest.fixture
def day(db):
    return Day()


@pytest.fixture
def manager(db):
    return User.objects.create(username="manager", role="manager")


@pytest.fixture
def bench(db):
    users = {role: User.objects.create(username=role, role=role) for role in ("technician", "engineer", "client")}
    project = Project.objects.create(code="P1", name="Ring road", standard="astm")
    sample = save_sample(Sample(), actor=users["technician"], project=project, reference="TP1/2")

    def new(kind, **fields):
        return create_test(sample=sample, kind=kind, actor=users["technician"], **fields)

    return SimpleNamespace(**users, project=project, new=new)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
        found = installed_chromium()
        if not (found or Path(playwright.chromium.executable_path).exists()):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium: run `playwright install chromium`.")
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def drained(live_server):
    """Wait for requests that outlive their browser: they would deadlock with the flush that ends the test."""
    serving = set()

    def started(**_):
        serving.add(threading.current_thread())

    request_started.connect(started)
    yield
    time.sleep(0.2)  # for a request that was sent but not yet read
    request_started.disconnect(started)
    for thread in serving - {threading.current_thread()}:
        thread.join(30)  # it ends with its connection, which the browser has closed


@pytest.fixture
def browse(chromium, live_server, drained, settings):
    """Open a path as a user, in a browser of their own unless one is given."""
    errors = []

    def browse(user, path, context=None, width=1366):
        context = context or chromium.new_context(viewport={"width": width, "height": 900})
        client = Client()
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(live_server.url + path)
        return page

    yield browse
    for context in chromium.contexts:
        context.close()
    assert errors == []


@pytest.fixture
def visit(browse):
    """Open a test's worksheet."""

    def visit(user, test, context=None):
        page = browse(user, f"/tests/{test.pk}/", context)
        page.locator("#ws-readings .ws-cell").first.wait_for(state="attached")
        return page

    return visit
