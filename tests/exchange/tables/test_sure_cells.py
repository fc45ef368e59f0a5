"""Where the guesser found each reading, as Excel would name the cells."""

import io

import openpyxl
import pytest

from apps.domain.registry import KINDS
from apps.exchange.sheets.opening import open_grids
from apps.exchange.sheets.report import Report
from apps.exchange.tables.reading.sure import Sure, sure_cells


def cells(kind, text):
    found = sure_cells(text.encode(), KINDS[kind])
    return {path: f"{each.area} {each.unit}".strip() for path, each in found.cells.items()} | found.fixed


def test_a_table_that_runs_down_with_a_note_beside_it():
    text = "sep=,\n\nSieve No.,Cumulative mass (kg)\n4,0.1,,Dry mass (g),900\n40,\n200,0.6\nPan,0.9"
    assert cells("sieve", text) == {
        "sieves.size_mm": "A3:A5 sieve no.",
        "sieves.retained_g": "B3:B5 kg",
        "pan_g": "B6 kg",
        "dry_mass_g": "E3 g",
        "cumulative": True,
    }


def test_two_tables_that_run_across():
    assert cells("atterberg", ",Liquid limit,,Plastic limit\nBlows,32,18\nw,30,32,15,14") == {
        "liquid_limit_trials.blows": "B2:C2",
        "liquid_limit_trials.water_content_pct": "B3:C3 %",
        "plastic_limit_trials.water_content_pct": "D3:E3 %",
    }


def test_a_cell_whose_value_had_to_be_worked_on_is_not_offered():
    assert cells("water_content", "Tare,Wet soil,Dry soil\n20.5,30,25") == {"trials.tare_g": "A2 g"}


@pytest.mark.parametrize("content", [b"", b"%PDF", b"PK\x03\x04", b"Sample,w\nA,1\nB,2"], ids=range(4))
def test_a_file_that_cannot_be_read_has_no_sure_cells(content):
    assert sure_cells(content, KINDS["water_content"]) == Sure()


def test_merged_ranges_keep_their_addresses():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["C4"] = "Title"
    book.active.merge_cells("C4:AB5")
    book.save(file)
    [grid] = open_grids(file.getvalue(), Report())
    assert (grid.at(4, 3), [str(each) for each in grid.merged]) == ("Title", ["C4:AB5"])
