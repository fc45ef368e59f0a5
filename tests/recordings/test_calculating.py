"""A recording in place of typed rows."""

import numpy as np
import pytest

from apps.domain.calculation.thinning import thinned
from tests.recordings.frame import COLUMNS, LOG, SHEAR, upload, using

pytestmark = pytest.mark.usefixtures("frame")


def calculated(day, readings, status=200):
    return day.technician(status, "post", "calculate/toy_frame/", standard="bs", readings=readings)


def test_recorded_rows_give_what_typed_ones_do(day):
    rows = [{"displacement_mm": mm, "load_n": n} for mm, n in ((0, 0), (1, 125), (2, "0.25 kN"), (3, 200))]
    typed = calculated(day, {"specimens": [{"rows": [*rows[:2], {}, *rows[2:]]}]})
    recorded = calculated(day, using(upload(day.technician)))
    assert typed["results"] == recorded["results"] == {"peak_n": 250, "travel_mm": [0, 1, 2, 3]}


@pytest.mark.parametrize(
    ("change", "peak_n", "travel_mm"),
    [
        ({"where": {"Stage": "2"}, "zeroed": []}, 250, [5, 6, 7, 8]),
        ({"where": {}, "first_line": 5, "last_line": 7}, 125, [0, 0, 1]),
        ({"units": {"Load cell (kN)": "lbf"}}, pytest.approx(1.112055), [0, 1, 2, 3]),
        ({"columns": COLUMNS | {"load_n": "Spare"}, "units": {"Spare": "2.5 N"}}, 10, [0, 1, 2, 3]),
        ({"reversed": ["load_n"]}, 0, [0, 1, 2, 3]),
    ],
)
def test_the_choice_of_rows_units_and_signs(day, change, peak_n, travel_mm):
    results = calculated(day, using(upload(day.technician), SHEAR | change))["results"]
    assert results == {"peak_n": peak_n, "travel_mm": travel_mm}


def test_each_choice_that_cannot_be_is_refused_at_the_recording(day):
    recording = upload(day.technician)
    for change, code, said in [
        ({"columns": {"load_n": "Spare"}, "zeroed": []}, "unit_needed", 'no unit for "Spare"'),
        ({"columns": COLUMNS | {"load_n": "Temp. (°C)"}}, "unit_needed", "cannot turn into N"),
        ({"columns": {"load_divisions": "Load cell (kN)"}, "zeroed": []}, "unit_needed", "is in kN"),
        ({"units": {"Load cell (kN)": "0 N"}}, "unit_needed", "cannot turn into N"),
        ({"columns": COLUMNS | {"load_n": "Force"}}, "invalid", 'no column headed "Force"'),
        ({"columns": COLUMNS | {"lode_n": "Spare"}}, "invalid", 'no reading called "lode_n"'),
        ({"columns": COLUMNS | {"load_n": "Axial travel (mm)"}}, "invalid", "two readings"),
        ({"where": {"Stage": 9}}, "invalid", 'has 9 under "Stage"'),
        ({"first_line": 10**30}, "invalid", "lines 3 to 9"),
        ({"reversed": ["displacement_mm"]}, "impossible", "line 7: Displacement cannot be below 0 mm, but is -1 mm"),
        ({"id": "7"}, "invalid", "no such recording"),
        ({"columns": ["load_n"]}, "malformed", "columns"),
        ({"stage": 2}, "malformed", "stage"),
    ]:
        (error,) = calculated(day, using(recording, SHEAR | change), 400)["errors"]
        assert (error["attr"], error["code"]) == ("readings.specimens.0.recording", code), change
        assert said in error["detail"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("0,125", "OVER", 'frame.csv, line 7: "Load cell (kN)" holds OVER, which is not a number.'),
        ("0,125", "9,9E37", 'frame.csv, line 7: "Load cell (kN)" holds 9.9e+37, which is far outside'),
        ("2;240", ";240", 'frame.csv, line 7: "Stage" does not say'),
        ("2;180", "2?;180", 'frame.csv, line 6: "Stage" does not say'),
        ("8,0", "80,0", "frame.csv, line 9: Too far."),
    ],
)
def test_a_bad_row_is_named_by_its_line(day, old, new, said):
    readings = using(upload(day.technician, LOG.replace(old, new)), height_mm=50)
    assert calculated(day, readings, 400)["errors"][0]["detail"].startswith(f"Specimen 1: {said}")


def test_a_bad_cell_outside_the_choice_does_no_harm(day):
    recording = upload(day.technician, LOG.replace("1;60;5,0", "1;60;OVER").replace("0,25;3", "0,25;ERR"))
    assert calculated(day, using(recording))["results"]["peak_n"] == 250


def test_the_same_rows_on_two_specimens_are_queried(day):
    first, again = (using(upload(day.technician, name=name))["specimens"] for name in ("a.csv", "copy.csv"))
    other = using(upload(day.technician), SHEAR | {"first_line": 7})["specimens"]
    findings = calculated(day, {"specimens": [*first, *other, *again]})["findings"]
    assert [(each["code"], each["field"]) for each in findings] == [("repeated", "readings.specimens.2.recording")]


def test_a_typed_bad_row_is_named_by_its_cell(day):
    readings = {"specimens": [{"height_mm": 50, "rows": [{"displacement_mm": 1}, {}, {"displacement_mm": 60}]}]}
    assert calculated(day, readings, 400)["errors"][0]["attr"] == "readings.specimens.0.rows.2.displacement_mm"


@pytest.mark.parametrize("count", [1, 200, 201, 1999, 100_003])
def test_thinning_keeps_the_ends_and_the_peaks_of_each_column(count):
    first, second = np.random.default_rng(count).normal(size=(2, count))
    second[1::7] = np.nan
    kept = thinned(first, second)
    assert len(kept) <= 200 and (np.diff(kept) > 0).all()
    assert {0, count - 1, first.argmax(), first.argmin(), np.nanargmax(second), np.nanargmin(second)} <= set(kept)
