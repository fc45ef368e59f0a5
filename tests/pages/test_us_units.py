"""A project in US units is spoken to in them, by refusals and by the tools."""

import pytest

from apps.core.errors import InvalidError
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.presentation.transcript import Transcript
from apps.domain.registry import KINDS
from apps.labtests.workflow import take_step
from apps.labtests.worksheet.links import next_tool_link


@pytest.fixture
def us(bench, client):
    bench.project.units = "pcf"
    bench.project.save()
    client.force_login(bench.technician)
    return bench


def answer(client, tool, cells):
    found = client.post(f"/tools/{tool}/?units=pcf", cells, content_type="application/json").json()
    shown = [*found["results"], *(cell for _, rows in found["tables"] for row in rows for cell in row)]
    return found | {each["key"]: f"{each['text']} {each['unit']}".strip() for each in shown}


def test_submit_refuses_in_pounds(us):
    test = us.new("core_cutter", lenient=True, readings={"cutter_g": "4 lb", "cutter_and_soil_g": "3 lb"})
    with pytest.raises(InvalidError, match="3 lb, is not above the cutter's 4 lb"):
        take_step("submit", test_id=test.pk, version=test.version, actor=us.technician)


def test_a_proctor_opens_the_water_tool_in_pounds(us, client):
    batch = {"batch_g": "11 lb", "batch_water_content_pct": 10, "wanted_water_content_pct": 20}
    sheet = client.get(next_tool_link(us.new("proctor", readings=batch))).context["sheet"]
    assert (sheet["units"], sheet["values"]["mass_g"]) == ("pcf", "11")
    found = answer(client, "water_to_add", sheet["values"])
    assert (found["dry_mass_g"], found["batches.0.water_g"]) == ("10.00 lb", "453.6 g")


def test_the_earthworks_tools_take_and_give_us_units(us, client):
    layer = {"thickness_m": "2", "initial_void_ratio": "0.6", "final_void_ratio": "0.58"}
    assert answer(client, "settlement", layer)["settlement_m"] == "0.025 ft"
    rammer = {"target_energy_kj_m3": "12400", "energy_per_drop_j": "300", "foot_area_m2": "0.5", "lift_m": "0.5"}
    assert answer(client, "passes", rammer)["passes"] == "11"  # 12400 / 1200, rounded up
    pit = {"fill_volume_m3": "1000", "fill.void_ratio": "0.6", "sources.0.state.void_ratio": "1"}
    found = answer(client, "borrow", pit | {"sources.0.cost_per_cubic_metre": "2"})
    assert (found["sources.0.volume_m3"], found["sources.0.cost"]) == ("1250 yd³", "2500.00")


def test_the_phase_tool_draws_and_warns_in_us_units(us, client):
    soil = {"dry_density_mg_m3": "100", "water_content_pct": "20", "specific_gravity": "2.7"}
    assert all(words in answer(client, "phase", soil)["diagram"] for words in (">1.000 ft³<", ">120.0 lb<"))
    findings = answer(client, "phase", soil | {"bulk_unit_weight_kn_m3": "90"})["findings"]
    told = " ".join(each["message"] for each in findings)
    assert "90 pcf" in told
    assert "m³" not in told


def test_the_list_opens_every_sheet_in_the_newest_projects_units(us, client):
    listed = client.get("/tools/").text
    for name in (name for name, kind in KINDS.items() if not kind.defined_as):
        assert f"/tools/{name}/?units=pcf" in listed
        assert answer(client, name, {})["findings"][0]["code"] == "incomplete"
    assert client.get("/tools/phase/?units=stone").status_code == 404


def test_a_drawn_maximum_is_rounded_after_it_is_converted():
    proctor = Source("1", "Proctor", "astm", {"max_dry_density_mg_m3": 1.9276})  # 120.34 pcf, but 1.928 is 120.36
    calculation = evaluate(kind := KINDS["nuclear_gauge"], {}, sources={"proctor": proctor})
    assert ("Maximum dry density, uncorrected", "120.3 pcf†") in Transcript(kind, {}, calculation, "pcf").contents()[0]
