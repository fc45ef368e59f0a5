"""One logger's file that holds all the stages of an oedometer test."""

import io
import os
from pathlib import Path

import numpy as np
import pytest

from apps.recordings.stage_runs import first_times, starts_by_mark, starts_by_stress
from tests.support import loading
from tests.support.loading import TIMES, end_readings, logger_file

STRESSES = (50, 100, 200, 400, 100, 400)
HEIGHTS = [20 - each for each in end_readings(STRESSES)]


def uploaded(day, content):
    file = io.BytesIO(content)
    file.name = "frame.csv"
    return day.technician.upload(201, "recordings/", file)["id"]


def divided(day, pk, status=200, **plan):
    return day.technician(status, "post", f"recordings/{pk}/stages/", **{"kind": "oedometer"} | plan)


@pytest.mark.parametrize(
    "written",
    [
        {},
        {"numbered": False, "noise": 0.4},
        {"runs_on": True},
        {"runs_on": True, "numbered": False, "minutes": TIMES[1:]},
        {"gauge": lambda mm, start: mm - start},
        {"gauge": lambda mm, start: 7.5 + mm},
    ],
    ids=["numbered", "by noisy stress", "clock runs on", "and has no time 0", "gauge reset", "gauge not at zero"],
)
def test_each_way_of_logging_gives_the_same_test(day, written):
    found = divided(day, uploaded(day, logger_file(STRESSES, **written)))
    assert [stage["duration_min"] for stage in found["stages"]] == pytest.approx([1440] * 6)
    stages = day.draft("oedometer", loading.SPECIMEN | found["readings"])["results"]["stages"]
    assert [stage["stress_kpa"] for stage in stages] == pytest.approx(STRESSES, abs=0.3)
    assert [stage["height_mm"] for stage in stages] == pytest.approx(HEIGHTS, abs=0.001)
    assert [stage["cv_root_m2_yr"] for stage in stages[2:4]] == pytest.approx([loading.CV_M2_YR] * 2, rel=0.08)


def test_a_falling_gauge_is_asked_about(day):
    recording = uploaded(day, logger_file(STRESSES, gauge=lambda mm, start: 12 - mm))
    asked = divided(day, recording)
    assert asked["asks_direction"] and asked["readings"] is None and len(asked["stages"]) == 6
    readings = divided(day, recording, dial_falls=True)["readings"]
    assert (readings["initial_reading_mm"], readings["dial_falls"], readings["dial_restarts"]) == (12, True, False)
    assert day.draft("oedometer", loading.SPECIMEN | readings)["results"]["stages"][3]["height_mm"] == pytest.approx(
        HEIGHTS[3], abs=0.001
    )


def test_rows_before_the_first_load_and_stresses_given_once(day):
    lines = ["Time (min);Stress (tsf);Dial (in)", "0;0;0,1", "5;;0,1"]
    lines += ["0,1;1;0,11", "60;;0,12", "0,1;2;0,13", "60;;0,15"]
    found = divided(day, uploaded(day, "\n".join(lines).encode()), units="pcf")
    assert (found["initial_reading"], found["gauge_unit"], found["stages"][1]["movement"]) == ("0.1", "in", "0.03")
    assert [stage["stress_kpa"] for stage in found["readings"]["stages"]] == pytest.approx([95.76, 191.52], abs=0.01)
    assert found["readings"]["initial_reading_mm"] == 2.54
    assert found["notes"] == ["The rows above line 4 come before the first load, and are left out."]


def test_what_cannot_be_divided_says_why(day):
    content = logger_file(STRESSES)
    bare = uploaded(day, content.replace(b" (kPa)", b""))
    assert 'no unit for "Vertical stress"' in divided(day, bare)["problem"]
    columns = {"elapsed_min": "Time (s)", "displacement_mm": "Displacement (mm)"}
    choice = {"columns": columns, "units": {"Vertical stress": "psi"}}
    assert divided(day, bare, recording=choice)["stages"][1]["stress"] == "689.48"
    assert "more than 60 stages" in divided(day, bare, recording=choice, stage_column="Time (s)")["problem"]
    assert 'no column headed "Nope"' in divided(day, bare, stage_column="Nope")["problem"]
    assert "time and the gauge" in divided(day, bare, recording={"columns": {}})["problem"]
    assert "not loaded in stages" in str(divided(day, bare, 400, kind="unconfined"))
    day.engineer(404, "post", f"recordings/{bare}/stages/", kind="oedometer")


def test_one_stage_of_a_file_keeps_its_gauge_and_zeroes_its_clock(day):
    recording = uploaded(day, logger_file(STRESSES, runs_on=True))
    shown = day.technician(200, "post", f"recordings/{recording}/preview/", kind="oedometer", at="stages.3.recording")
    assert shown["recording"]["zeroed"] == ["elapsed_min"] and shown["recording"]["where"]


def test_a_ramp_belongs_to_its_stage_and_a_spike_to_none():
    stress = np.array([100.0] * 5 + [120, 150, 180] + [200, 200, 260, 200, 200] + [100] * 3)
    minutes = np.array([0, 1, 10, 100, 1000, 1001, 1001.1, 1001.2, 1001.3, 1010, 1100, 1100.1, 2000, 2001, 2010, 2100])
    assert starts_by_stress(stress, minutes) == [0, 5, 13]
    assert starts_by_mark(np.array([1.0, 1, 2, 2, 1])) == [0, 2, 4]


def test_flooding_restarts_the_clock_at_one_stress():
    assert starts_by_stress(np.full(6, 200.0), np.array([0, 10, 100, 0, 10, 100.0])) == [0, 3]


def test_a_clock_that_runs_on_counts_from_the_last_row_where_the_schedule_shows_it():
    first = np.array([0, 0.1, 0.25, 0.5, 100])
    assert first_times([first, 100 + first[1:], 205 + first]) == pytest.approx([0, 0.1, 0])
    assert first_times([first[1:], 100 + first]) == pytest.approx([0.1, 0])


@pytest.mark.skipif(not os.environ.get("GEOLAB_REAL_DATA"), reason="Needs other laboratories' files.")
def test_a_real_loggers_single_stage(day):
    path = Path(os.environ["GEOLAB_REAL_DATA"]) / "raw/consolidation/oedometerdata.csv"
    recording = uploaded(day, path.read_bytes())
    assert divided(day, recording)["asks_direction"]
    [stage] = divided(day, recording, dial_falls=True)["stages"]
    assert stage["rows"] == len(path.read_text().strip().splitlines()) - 1
