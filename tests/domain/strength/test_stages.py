"""A multistage test speaks of stages, and asks for its one specimen's size once."""

from apps.domain.presentation.entries import show_answer
from apps.domain.presentation.paper import paper_sheet
from apps.domain.registry import KINDS
from tests.support.strength import columns, cylinder, run

QUICK = KINDS["triaxial_uu"]


def test_the_findings_the_working_the_table_and_the_curves_name_the_stage():
    falling = columns(displacement_mm=(8, 10.16, 9, 12), load_n=(170, 175, 178, 180))
    stages = cylinder(cell_pressure_kpa=50), {"cell_pressure_kpa": 100, "rows": falling}
    answer = show_answer(QUICK, run("triaxial_uu", *stages, multistage=True), "pcf")
    [message] = [each["message"] for each in answer["findings"] if "falls" in each["message"]]
    assert message.startswith("Stage 2, row 2: The displacement falls from 0.4 in to 0.3543 in.")
    assert "Stage 2: Undrained strength" in [step["label"] for step in answer["working"]]
    assert [title for title, _ in answer["tables"]] == ["Stages"]
    assert [each["name"] for each in answer["charts"][0]["series"]][:2] == ["Stage 1", "Stage 2"]


def test_the_bench_sheet_has_three_stages_and_one_size():
    titles = [block.title for block in paper_sheet(QUICK, {"multistage": True}, "bs", "mg_m3")]
    assert [each for each in titles if "Size" in each] == ["Stage 1, Size and mass"]
    assert "Stage 3, Readings" in titles
