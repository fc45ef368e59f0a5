"""A laboratory's people as REST callers."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from rest_framework.test import APIClient

from apps.accounts.models import Role
from apps.accounts.services import create_token, create_user
from apps.projects.models import Client, Project
from tests.support.story import TIN


class Caller:
    def __init__(self, role):
        self.user = create_user(username=role, role=role, password=None, actor=None)
        self.headers = {"Authorization": f"Bearer {create_token(user=self.user, name='test')[1]}"}

    def reply(self, method, path, /, **body):
        return getattr(APIClient(), method)(f"/api/v1/{path}", body, headers=self.headers)

    def __call__(self, status, method, path, /, **body):
        reply = self.reply(method, path, **body)
        assert reply.status_code == status, reply.content
        return reply.json()

    def upload(self, status, path, file, **fields):
        reply = APIClient().post(f"/api/v1/{path}", {"file": file, **fields}, format="multipart", headers=self.headers)
        assert reply.status_code == status, reply.content
        return reply.json()

    def every(self, path, **filters):
        page = self(200, "get", path, **filters)
        return page["results"] + (self.every(page["next"].partition("/api/v1/")[2]) if page["next"] else [])

    def step(self, test, name, status=200, **body):
        return self(status, "post", f"tests/{test['id']}/{name}/", version=test["version"], **body)

    def edit(self, test, status=200, **body):
        return self(status, "patch", f"tests/{test['id']}/", version=test["version"], **body)

    def read(self, test, status=200):
        return self(status, "get", f"tests/{test['id']}/")


class Day:
    def __init__(self):
        self.technician, self.engineer, self.manager, self.client = map(Caller, Role.values)
        self.project = self.engineer(201, "post", "projects/", code="P1", name="Dam", standard="astm")
        self.sample = self.technician(201, "post", "samples/", project=self.project["id"], reference="007")

    def draft(self, kind="water_content", readings=TIN, status=201, **body):
        return self.technician(status, "post", "tests/", sample=self.sample["id"], kind=kind, readings=readings, **body)

    def approve(self, test):
        return self.engineer.step(self.technician.step(test, "submit"), "approve")

    def share_with_client(self):
        owner = Client.objects.create(name="Owner")
        owner.users.add(self.client.user)
        Project.objects.update(client=owner)


def then_disconnect(call):
    """Make a call in another thread, which has a database connection of its own to close."""
    try:
        return call()
    finally:
        connection.close()


def race(*calls):
    """Make the calls at the same moment, each on a database connection of its own."""
    start = Barrier(len(calls))

    def run(call):
        start.wait()
        return then_disconnect(call)

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def statuses(replies):
    return sorted(reply.status_code for reply in replies)
