import pytest

from apps.accounts.models import User
from apps.domain.across_tests.summary import summarise
from apps.projects.models import Client, Project
from apps.samples.models import Sample

from .lab import Lab


@pytest.fixture
def lab(db):
    roles = ("technician", "engineer", "manager", "client")
    lab = Lab(**{role: User.objects.create(username=role, role=role) for role in roles})
    customer = Client.objects.create(name="County roads")
    customer.users.add(lab.client)
    lab.project = Project.objects.create(code="P1", name="Ring road", standard="astm", client=customer)
    blank = dict.fromkeys(("summary", "approved_summary"), summarise({}))
    lab.sample = Sample.objects.create(project=lab.project, lab_number="S-1", reference="B3", **blank)
    return lab
