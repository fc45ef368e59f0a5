"""Each tool, typed into in a real browser."""

import pytest
from playwright.sync_api import expect

from apps.domain.tools import TOOLS
from apps.projects.models import Client
from tests.support.cells import assert_fits_a_phone, result

# The cells to type, and a result that follows from them by plain arithmetic.
SUMS = {
    "phase": ({"mass_g": "201", "dry_mass_g": "168", "volume_cm3": "105"}, "water_content_pct", "19.6"),
    "water_to_add": ({"mass_g": "2625", "water_content_pct": "5", "targets_pct.0": "14"}, "batches.0.water_g", "225.0"),
    "settlement": ({"thickness_m": "5", "initial_void_ratio": "1", "final_void_ratio": "0.8"}, "settlement_m", "0.5"),
    "two_states": (
        {"initial.mass_g": "2000", "initial.dry_mass_g": "1800", "water_added_g": "300"},
        "final.water_content_pct",
        "27.8",
    ),
    "shrinkage": ({"dry_density_mg_m3": "1.83", "specific_gravity": "2.595"}, "shrinkage_limit", "16.1"),
    "blend": (
        {"soils.0.mass_g": "1000", "soils.0.water_content_pct": "100"}
        | {"soils.1.mass_g": "1000", "soils.1.water_content_pct": "50"},
        "water_content_pct",
        "71.4",
    ),
    "borrow": (
        {"fill_volume_m3": "1000", "fill.void_ratio": "0.6", "sources.0.state.void_ratio": "1"},
        "sources.0.volume_m3",
        "1250",
    ),
    "passes": (
        {"target_energy_kj_m3": "600", "energy_per_drop_j": "400", "foot_area_m2": "0.05", "lift_m": "0.2"},
        "passes",
        "15",
    ),
    "classify": (
        {"passing.0.size_mm": "No. 4", "passing.0.passing_pct": "100", "passing.1.size_mm": "No. 200"}
        | {"passing.1.passing_pct": "25", "liquid_limit": "40", "plastic_limit": "18"},
        "uscs",
        "SC",
    ),
}


@pytest.mark.parametrize("name", TOOLS)
def test_a_tool_answers_and_keeps_its_cells_in_the_address(bench, browse, name):
    cells, key, shown = SUMS[name]
    page = browse(bench.technician, f"/tools/{name}/")
    for path, text in cells.items():
        page.locator(f'[name="{path}"]').fill(text)
    expect(result(page, key)).to_contain_text(shown)
    page.wait_for_url(lambda url: url.count("=") == len(cells) + 1)  # and the units
    page.reload()
    expect(result(page, key)).to_contain_text(shown)
    assert_fits_a_phone(page)


def test_changing_the_units_keeps_what_each_number_meant(bench, browse):
    page = browse(bench.technician, "/tools/phase/?units=pcf&mass_g=4&volume_cm3=1/30 ft³&water_content_pct=20")
    expect(result(page, "dry_density_mg_m3")).to_contain_text("100.0")  # 4 lb × 30 / 1.2
    page.get_by_label("Units").select_option("kg_m3")
    expect(result(page, "dry_density_mg_m3")).to_contain_text("1602")  # 16.018 kg/m³ to the pcf
    expect(page.locator('[name="mass_g"]')).to_have_value("4 lb")


def test_a_client_works_out_a_test_under_either_standard_and_nothing_is_stored(bench, browse):
    page = browse(bench.client, "/tools/")
    page.get_by_role("link", name="Water content", exact=True).click()
    for name, text in (("tare_g", "30.5"), ("wet_g", "62.6"), ("dry_g", "58.2")):  # 4.4 / 27.7
        page.locator(f'[name="readings.trials.0.{name}"]').fill(text)
    expect(result(page, "water_content_pct")).to_contain_text("16")
    page.get_by_label("Standard", exact=True).select_option("aashto")
    expect(result(page, "water_content_pct")).to_contain_text("15.9")
    page.wait_for_url(lambda url: "standard=aashto" in url)
    page.reload()
    expect(result(page, "water_content_pct")).to_contain_text("15.9")
    assert not bench.project.tests.exists()
    assert_fits_a_phone(page)


def test_a_client_works_out_a_spreadsheet_and_sees_whose_results_they_have(bench, browse):
    Client.objects.create(name="County Highways", contact="Materials office", address="1 Depot Road").users.add(
        bench.client
    )
    Client.objects.create(name="A rival")
    page = browse(bench.client, "/tools/water_content/")
    page.get_by_role("button", name="Load from a spreadsheet").click()
    file = {"name": "w.csv", "mimeType": "text/csv", "buffer": b"Tare (g),Wet + tin (g),Dry + tin (g)\n10,70,60\n"}
    page.get_by_label("CSV, Excel or ODS file").set_input_files(file)
    expect(page.locator("dialog")).to_contain_text("3 cells will be filled")
    page.get_by_role("button", name="Load", exact=True).click()
    expect(result(page, "water_content_pct")).to_have_text("20 %")  # 10 g of water in 50 g
    page.locator(".masthead .menu summary").click()
    page.get_by_role("link", name="client", exact=True).click()
    expect(page.locator("main .facts dd")).to_have_text(["County Highways", "Materials office", "1 Depot Road"])
