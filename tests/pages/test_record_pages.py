"""The record pages, through the test client."""

import pytest
from django.urls import reverse

from apps.accounts.models import Role, User
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.labtests.services import create_test, update_test
from apps.projects.models import Client, Location, Project
from apps.samples.models import Sample
from apps.samples.receiving import receive_samples
from apps.samples.services import save_sample
from tests.support.story import step

pytestmark = pytest.mark.django_db


@pytest.fixture
def people():
    return {role: User.objects.create(username=role, role=role) for role in Role.values}


@pytest.fixture
def visit(client, people):
    def visit(role, name, *args, post=None, **query):
        client.force_login(people[role])
        address = reverse(name, args=args)
        return client.get(address, query) if post is None else client.post(address, post)

    return visit


@pytest.fixture
def sample(people):
    owner = Client.objects.create(name="Roads")
    owner.users.add(people["client"])
    project = Project.objects.create(code="R1", name="Road", standard="aashto", units="pcf", client=owner)
    return save_sample(Sample(project=project), actor=people["technician"], reference="<b>007</b>", depth_top_m=1.0)


def water(pct):
    return {"trials": [{"water_content_pct": pct}]}


def test_a_job_is_registered_from_project_to_worksheet(visit):
    visit("engineer", "project-new", post={"code": "A", "name": "Dam", "standard": "astm", "units": "pcf"})
    project = Project.objects.get()
    visit("technician", "location-new", project.pk, post={"name": "BH1"})
    entries = {"reference": "007", "location": Location.objects.get().pk, "depth_top_m": "10", "depth_base_m": "4 m"}
    visit("technician", "sample-new", project.pk, post=entries)
    made = Sample.objects.get()
    assert (made.reference, made.depth_top_m, made.depth_base_m) == ("007", pytest.approx(3.048), 4)
    response = visit("technician", "test-new", made.pk, post={"kind": "sieve"})
    assert response.url == reverse("test", args=[LabTest.objects.get().pk])


def test_an_untouched_depth_is_not_moved_by_conversion(visit, sample):
    assert 'value="3.28084"' in visit("technician", "sample-edit", sample.pk).text
    visit("technician", "sample-edit", sample.pk, post={"reference": "new", "depth_top_m": "3.28084"})
    sample.refresh_from_db()
    assert (sample.reference, sample.depth_top_m) == ("new", 1.0)


@pytest.mark.parametrize(
    ("top", "cause"), [("9", "swapped"), ("deep", "not a number"), ("3 kg", "does not fit"), ("-1", "greater than")]
)
def test_a_bad_depth_is_refused_and_the_entries_stay(visit, sample, top, cause):
    entries = {"reference": "kept", "depth_top_m": top, "depth_base_m": "5"}
    page = visit("technician", "sample-new", sample.project_id, post=entries).text
    assert cause in page
    assert 'value="kept"' in page
    assert Sample.objects.count() == 1


def test_a_location_is_named_once_in_a_project(visit, sample):
    for _ in range(2):
        response = visit("technician", "location-new", sample.project_id, post={"name": "BH1"})
    assert "already has a location" in response.text
    assert Location.objects.count() == 1


def test_an_unknown_kind_makes_no_test(visit, sample):
    assert visit("technician", "test-new", sample.pk, post={"kind": "triaxial"}).status_code == 302
    assert not LabTest.objects.exists()


def test_the_sample_page_classifies_and_escapes(visit, sample, people):
    curve = [{"size_mm": 4.75, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 90}]
    limits = {"method": "direct", "liquid_limit": 40, "plastic_limit": 20}
    for kind, readings in (("grading", {"passing": curve}), ("atterberg", limits)):
        create_test(sample=sample, kind=kind, actor=people["technician"], readings=readings)
    page = visit("engineer", "sample", sample.pk).text
    assert "CL, lean clay" in page
    assert page.count("data-chart=") == 2
    assert "may still change" in page
    assert "<b>007" not in page


def test_a_client_sees_only_approved_figures(visit, sample, people):
    test = create_test(sample=sample, kind="water_content", actor=people["technician"], readings=water(21.7))
    pages = [("home",), ("tests",), ("samples",), ("sample", sample.pk), ("project", sample.project_id)]
    test = step("submit", test, people["technician"])
    assert "21.7" in visit("engineer", "home").text
    assert not any("21.7" in visit("client", *page).text for page in pages)
    test = step("amend", step("approve", test, people["engineer"]), people["engineer"], "Wrong tin")
    update_test(test_id=test.pk, version=test.version, actor=people["technician"], readings=water(33.9))
    for page in pages:
        text = visit("client", *page).text
        assert "21.7" in text
        assert "33.9" not in text
        assert "Wrong tin" not in text
    history = visit("technician", "test-history", test.pk).text
    assert all(words in history for words in ("Wrong tin", "21.7 %", "33.9 %"))
    assert visit("client", "test-history", test.pk).status_code == 403


def test_a_client_sees_no_other_clients_project(visit, sample):
    Project.objects.update(client=None)
    assert visit("client", "sample", sample.pk).status_code == 404
    assert visit("client", "project", sample.project_id).status_code == 404
    assert not any("R1 Road" in visit("client", name).text for name in ("home", "projects", "samples", "tests"))


def test_only_a_manager_gives_access_to_a_client(visit, sample, people):
    owner = sample.project.client
    visit("engineer", "client-edit", owner.pk, post={"name": "Highways"})
    assert Client.objects.get(name="Highways").users.count() == 1
    visit("manager", "client-edit", owner.pk, post={"name": "Highways"})
    assert not owner.users.exists()


@pytest.mark.parametrize(
    ("name", "allowed", "refused"),
    [
        ("users", "manager", "engineer"),
        ("user-new", "manager", "engineer"),
        ("laboratory", "manager", "engineer"),
        ("clients", "technician", "client"),
        ("client-new", "engineer", "technician"),
        ("project-new", "engineer", "technician"),
    ],
)
def test_pages_are_held_to_roles(client, visit, name, allowed, refused):
    assert client.get(reverse(name)).url.startswith("/sign-in/")
    assert visit(allowed, name).status_code == 200
    assert visit(refused, name, post={}).status_code == 403


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({"q": "r1 007"}, 1),
        ({"q": "008\0"}, 0),
        ({"kind": "sieve"}, 1),
        ({"status": "draft"}, 0),
        ({"project": "x"}, 0),
    ],
)
def test_tests_are_searched_and_filtered(visit, sample, people, query, count):
    create_test(sample=sample, kind="sieve", actor=people["technician"])
    assert len(visit("technician", "tests", **query).context["rows"]) == count


@pytest.mark.parametrize(("name", "most"), [("samples", 11), ("tests", 11), ("home", 22)])
def test_lists_do_not_query_for_each_row(visit, sample, people, django_assert_max_num_queries, client, name, most):
    for _ in range(12):
        other = save_sample(Sample(project=sample.project), actor=people["manager"], reference="x")
        create_test(sample=other, kind="water_content", actor=people["manager"], readings=water(10))
    client.force_login(people["manager"])
    with django_assert_max_num_queries(most):
        assert client.get(reverse(name)).status_code == 200


def test_a_density_and_a_specific_gravity_give_the_phase_diagram(visit, sample, people):
    gauge = {"bulk_density_mg_m3": 1.95, "water_content_pct": 15}
    for kind, readings in (("specific_gravity", {"specific_gravity": 2.7}), ("nuclear_gauge", gauge)):
        create_test(sample=sample, kind=kind, actor=people["technician"], readings=readings)
    diagram = visit("engineer", "sample", sample.pk).text.partition("<svg")[2]
    assert "0.628" in diagram  # the volume of solids, 1.95 / 1.15 / 2.7


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_test_of_any_kind_is_listed_without_warnings(visit, sample, kind):
    visit("technician", "test-new", sample.pk, post={"kind": kind})
    (row,) = visit("technician", "sample", sample.pk).context["rows"]
    assert (row["test"].status, row["errors"], row["warnings"]) == ("scheduled", 0, 0)


@pytest.mark.parametrize("query", [{}, {"q": "pit"}])
def test_a_bookmarked_page_number_opens_that_page(bench, client, query):
    receive_samples(project=bench.project, rows=[{"reference": f"pit {n}"} for n in range(110)], actor=bench.technician)
    client.force_login(bench.engineer)
    first = client.get("/samples/", query).context["page"]
    second = client.get("/samples/", query | {"before": first.older}).context["page"]
    bookmarked = client.get("/samples/", query | {"page": 2})
    assert bookmarked.context["page"] == second
    assert "page=2" not in bookmarked.text.partition('aria-label="Pages"')[2]
    assert client.get("/samples/", query | {"page": "x"}).context["page"] == first


def test_a_location_is_placed_in_the_projects_unit_and_its_client_sees_where(visit, sample):
    entries = {"name": "BH1", "northing_m": "13456789.25", "ground_level_m": "-3.048 m"}
    assert (
        "not a number" in visit("technician", "location-new", sample.project_id, post=entries | {"easting_m": "x"}).text
    )
    visit("technician", "location-new", sample.project_id, post=entries)
    made = Location.objects.get()
    assert (made.easting_m, made.northing_m, made.ground_level_m) == (
        None,
        pytest.approx(4101629.3634, abs=1e-6),
        -3.048,
    )
    assert 'value="13456789.25"' in visit("technician", "location-edit", sample.project_id, made.pk).text
    assert "Northing 13456789.25 ft · Ground level -10 ft" in visit("client", "project", sample.project_id).text


def test_a_technician_looks_up_a_client_and_is_offered_no_change(visit, sample):
    Client.objects.update(address="1 Quarry Lane")
    page = visit("technician", "clients").text
    assert ("1 Quarry Lane" in page, page.count('href="/clients/')) == (True, 1)  # the menu's own link


def test_a_worksheet_shows_what_a_script_set(day, client):
    earlier = day.draft()
    test = day.technician.step(day.draft(station_m=1250, retest_of=earlier["id"]), "submit", reason="Rushed")
    client.force_login(day.technician.user)
    page = client.get(f"/tests/{test['id']}/")
    assert "Submitted with a note:</strong> Rushed" in page.text
    assert "station_m" in [cell["name"] for cell in page.context["sheet"]["header"]]
    assert f"/tests/{test['id']}/link/" in page.text
