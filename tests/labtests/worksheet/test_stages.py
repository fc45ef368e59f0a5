"""The tabs of a test in a loading frame: the stages of one specimen, and the tab that a sheet opens on."""

from playwright.sync_api import expect

from tests.support.cells import cell, key_in, result
from tests.support.strength import cylinder


def test_enter_goes_from_one_stage_to_the_cell_pressure_of_the_next(bench, visit):
    """1.2 kN at 10 % strain on 7854 mm² is 137.5 kPa."""
    first = cylinder(7, diameter_mm=100, height_mm=200, cell_pressure_kpa=50)
    page = visit(bench.technician, bench.new("triaxial_uu", readings={"multistage": True, "specimens": [first]}))
    cell(page, "specimens.0.failure_mode").click()
    key_in(page, "", "100", "10", "1", "20", "1.2")
    expect(result(page, "specimens.1.deviator_kpa")).to_have_text("138")
    expect(page.get_by_role("tab", selected=True)).to_contain_text("Stage 2")
    expect(cell(page, "specimens.1.diameter_mm")).to_be_hidden()


def test_a_finished_sheet_opens_on_its_first_tab_and_another_where_it_lacks_a_reading(bench, visit):
    whole = cylinder(failure_mode="Brittle")
    for last, tab in ((cylinder(), "Specimen 1"), ({"diameter_mm": 38}, "Specimen 2")):
        page = visit(bench.technician, bench.new("unconfined", readings={"specimens": [whole, last]}))
        page.wait_for_function("() => performance.getEntriesByName('worksheet-ready').length")
        expect(page.get_by_role("tab", selected=True)).to_contain_text(tab)
