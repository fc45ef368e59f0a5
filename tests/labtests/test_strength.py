"""A strength test through its life, with a ring from the register."""

from datetime import date

import pytest

from apps.core.errors import ForbiddenError
from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from tests.support import story
from tests.support.strength import boxed, cylinder, undrained


def in_divisions(specimen):
    """The ring takes half a kilogram-force a division."""
    rows = [
        {"displacement_mm": row["displacement_mm"], "load_divisions": row["load_n"] / 4.903325}
        for row in specimen["rows"]
    ]
    return specimen | {"rows": rows}


def test_a_shear_box_from_a_ring_to_the_samples_page(bench, client):
    ring = save_item(Item(), actor=bench.technician, type="proving_ring", code="R1")
    values = {"ring_n_per_division": "0.5 kgf/div", "capacity_n": "2 kN"}
    add_calibration(Calibration(), actor=bench.technician, item=ring, calibrated_on=date(2020, 1, 1), values=values)
    readings = {"ring": "R1", "specimens": [in_divisions(boxed(normal)) for normal in (50, 100, 200)]}
    test = bench.new("direct_shear", readings=readings)
    assert test.calculation.results["cohesion_kpa"] == pytest.approx(10)

    by_hand = readings | {
        "set_cohesion_kpa": "0.1 tsf",
        "set_friction_angle_deg": "25°",
        "set_envelope_because": "Lower bound",
    }
    with pytest.raises(ForbiddenError):
        story.edit(test, bench.technician, readings=by_hand)
    assert story.fresh(test).readings == readings
    test = story.approve(bench, story.edit(test, bench.engineer, readings=by_hand))
    assert test.standing.calculation.reported["computed_friction_angle_deg"] == "26.6"

    type(bench.project).objects.filter(pk=bench.project.pk).update(units="pcf_psf")
    client.force_login(bench.engineer)
    # A box may have been sheared undrained, so only a triaxial test's envelope is called effective.
    assert ("Cohesion", "200 psf") in client.get(f"/samples/{test.sample_id}/").context["properties"]
    bench.new("triaxial_effective", readings={"specimens": [undrained(scale) for scale in (1, 2, 4)]})
    labels = dict(client.get(f"/samples/{test.sample_id}/").context["properties"])
    assert "Effective cohesion c′" in labels and "Cohesion" not in labels


def test_the_history_words_a_warning_in_the_projects_units(bench, client):
    bench.project.units = "pcf"
    bench.project.save()
    test = story.approve(
        bench, story.fresh(bench.new("unconfined", readings={"specimens": [cylinder(diameter_mm=25.4)]}))
    )
    client.force_login(bench.engineer)
    assert "Diameter is 1 in" in client.get(f"/tests/{test.pk}/history/").text
