"""Pages that belong to no project follow the laboratory's projects, and the tests that it offers."""

from datetime import date

import pytest
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.services import offer_kinds, save_laboratory
from apps.equipment.models import Calibration, Item
from apps.equipment.services import save_item
from apps.projects.models import Project
from apps.samples.models import IN_PLACE_TYPE, Sample
from tests.support.story import TIN


@pytest.fixture
def manager(bench, client):
    Project.objects.update(standard="astm", units="pcf")
    user = User.objects.create(username="manager", role="manager")
    client.force_login(user)
    return user


def page(client, name, *args):
    return client.get(reverse(name, args=args)).content.decode()


def test_a_new_project_starts_as_the_others_are(manager, client):
    form = client.get(reverse("project-new")).context["form"]
    assert (form["standard"].value(), form["units"].value()) == ("astm", "pcf")


@pytest.mark.parametrize(("standard", "units"), [("astm", "pcf"), ("bs", "kn_m3"), ("is", "mg_m3")])
def test_where_projects_differ_a_new_one_takes_the_units_of_its_standard(manager, client, standard, units):
    Project.objects.create(code="UK", name="Cutting", standard="bs", units="kn_m3")
    assert not client.get(reverse("project-new")).context["form"]["units"].value()
    client.post(reverse("project-new"), {"code": "NEW", "name": "New", "standard": standard, "units": ""})
    assert Project.objects.get(code="NEW").units == units


def test_a_calibration_keeps_the_units_that_it_was_typed_under(manager, client):
    mould, tin = (save_item(Item(), actor=manager, type=kind, code="A1") for kind in ("mould", "tin"))
    assert "Tare (g)" in page(client, "calibration-new", tin.pk)
    html = page(client, "calibration-new", mould.pk)
    assert all(words in html for words in ("Mold A1", "Mass (lb)", "U of the volume (ft³)", 'value="pcf"'))
    Project.objects.create(code="UK", name="Cutting", standard="bs")
    assert "Mass (g)" in page(client, "calibration-new", mould.pk)

    typed = {"values.mass_g": "10", "values.volume_cm3": "944 cm3", "uncertainties.mass_g": "0.01"}
    for day, units in ((1, "pcf"), (2, "")):
        sent = typed | {"calibrated_on": date(2024, 1, day), "units": units}
        assert client.post(reverse("calibration-new", args=[mould.pk]), sent).status_code == 302
    in_pounds, in_grams = Calibration.objects.order_by("calibrated_on")
    assert in_pounds.values == pytest.approx({"mass_g": 4535.9237, "volume_cm3": 944})
    assert in_pounds.uncertainties == pytest.approx({"mass_g": 4.5359237})
    assert in_grams.values == {"mass_g": 10, "volume_cm3": 944}


@pytest.mark.parametrize(("units", "said", "unsaid"), [("pcf", "Moisture", "Water"), ("mg_m3", "Water", "Moisture")])
@pytest.mark.parametrize("tool", ["phase", "water_content"])
def test_a_tool_has_one_word_for_water_content(manager, client, tool, units, said, unsaid):
    address = f"{reverse('tool', args=[tool])}?units={units}"
    cells = {"water_content_pct": "12"} if tool == "phase" else {"readings.trials.0.water_content_pct": "12"}
    for reply in (client.get(address), client.post(address, cells, content_type="application/json")):
        assert f"{said} content" in reply.content.decode()
        assert f"{unsaid} content" not in reply.content.decode()


def test_a_laboratory_of_the_main_tests_is_not_shown_the_others_things(bench, manager, client):
    pages = {"Consolidation ring": ("equipment-new",), "Proving ring": ("equipment",), "ASTM D2435": ("methods",)}
    pages["Rubber balloon"] = ("project-compaction", bench.project.pk)
    bench.new("sand_cone", readings={"wet_soil_g": 2000})
    assert [words for words, where in pages.items() if words in page(client, *where)] == list(pages)
    client.post(reverse("tests-offered"), {"kinds": ["oedometer"], "only_main": "yes"})
    assert [words for words, where in pages.items() if words in page(client, *where)] == []

    save_item(Item(), actor=manager, type="proving_ring", code="R1")
    bench.new("rubber_balloon", readings={"wet_soil_g": 2000})
    assert "Proving ring" in page(client, "equipment-new")
    assert "Rubber balloon" in page(client, *pages["Rubber balloon"])


def test_the_scope_of_a_test_that_is_no_longer_offered_stays_on_the_page(manager, client):
    form = client.get(reverse("methods")).context["form"]
    key = next(method.key(kind.key) for kind, method in form.published if kind.name == "oedometer")
    save_laboratory(actor=manager, scope=[key])
    offer_kinds([], actor=manager)
    assert f'name="{key}:scope"' in page(client, "methods")


def test_a_sample_says_once_what_its_class_needs_and_a_hole_not_at_all(bench, manager, client):
    test = bench.new("water_content", readings=TIN)
    assert page(client, "sample", test.sample_id).count("Needs ") == 1
    Sample.objects.update(type=IN_PLACE_TYPE)
    assert "<h2>Classification" not in page(client, "sample", test.sample_id)
