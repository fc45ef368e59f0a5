"""Each main test, from the moment that its sheet opens to Submit, with no pointer."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.cells import key_in, result

# What is typed into each cell that Enter comes to, between bars.
SHEETS = {
    # 100 × (500 − 50 − 150 − 200) / 500
    "sieve": ('500||3/4"|0|No. 4|50|425 µm|150,0|No. 200|200||100', "fines_pct", "20"),
    # The middle of three points on a straight flow curve is at 25 blows; the threads hold 20 % of water.
    "atterberg": ("20||10|24,1|20|25||10|24|20|31||10|23,9|20|||10|22|20||10|22|20", "plasticity_index", "20"),
    # Dry densities of 1.8, 1.9 and 1.8 Mg/m³ at 8, 10 and 12 % peak at the middle one.
    "proctor": ("||4000|1000|5944||10|118|110|6090||10|120|110|6016||10|122|110", "max_dry_density_mg_m3", "1.900"),
    # 2772 / ((6000 − 2350 − 1550) / 1.5) / 1.1 / 1.9
    "sand_cone": ("|1.5||1550|6000|2350|2772||10|32|30|1.9", "relative_compaction_pct", "94.7"),
}


def submit(page):
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    for _ in range(120):
        page.keyboard.press("Shift+Tab")
        if page.evaluate("document.activeElement.dataset.step") == "submit":
            page.keyboard.press("Enter")
            break
    expect(page.locator("#ws-status")).to_have_text("Submitted")


@pytest.mark.parametrize("kind", SHEETS)
def test_a_test_goes_in_from_the_keyboard(bench, visit, kind):
    keys, key, shown = SHEETS[kind]
    page = visit(bench.technician, bench.new(kind))
    key_in(page, *keys.split("|"))
    expect(result(page, key)).to_have_text(re.compile(f"^{shown}"))
    submit(page)


def test_a_hydrometer_test_goes_in_from_the_keyboard(bench, visit):
    page = visit(bench.technician, bench.new("hydrometer"))
    page.keyboard.press("Shift+Enter")  # back to the hydrometer's type
    for keys in ("152||||50||2.65||100|||||", "2|33|2|23", "30|22|2|23", "1440|12|2|23"):
        key_in(page, *keys.split("|"))
    expect(page.locator('[data-derived="readings.rows.2.passing_pct"]')).to_have_text("20.0")  # (12 − 2) / 50
    submit(page)
