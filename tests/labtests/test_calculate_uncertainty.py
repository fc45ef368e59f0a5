"""`calculate/KIND/` with `uncertainties` and `precision`. The figures were worked out with GTC."""

import pytest

from tests.support.budgets import MAIN_TESTS

TIN = {"standard": "aashto", "readings": {"trials": [{"tare_g": 20, "wet_g": 80, "dry_g": 70}]}}
BALANCE = {f"trials.0.{name}": 0.01 for name in ("tare_g", "wet_g", "dry_g")}


def test_a_water_content_with_and_without_the_scatter_of_duplicates(day):
    plain = day.technician(200, "post", "calculate/water_content/", **TIN)
    reply = day.technician(200, "post", "calculate/water_content/", **TIN, uncertainties=BALANCE)
    alone = reply.pop("uncertainty")["water_content_pct"]
    assert reply == plain
    assert (alone["expanded"], alone["instruments_only"]) == (pytest.approx(0.063, abs=0.001), True)
    rows = [(row["input"], round(row["contribution"], 4)) for row in alone["budget"]]
    assert rows == [("trials.0.dry_g", 0.024), ("trials.0.wet_g", 0.02), ("trials.0.tare_g", 0.004)]
    body = TIN | {"uncertainties": BALANCE, "precision": {"water_content_pct": 0.5}}
    whole = day.technician(200, "post", "calculate/water_content/", **body)["uncertainty"]["water_content_pct"]
    assert (round(whole["standard"], 3), whole["instruments_only"], whole["reported"]) == (0.501, False, "20.0 ± 1.0")


def test_a_sand_cone_and_its_compaction(day):
    given = {
        "sand_density_mg_m3": (1.5, 0.00866), "cone_sand_g": (1550, 10), "before_g": (6000, 1), "after_g": (2350, 1),
        "wet_soil_g": (2772, 1), "water_content_pct": (10, 0.3), "max_dry_density_mg_m3": (1.9, 0.02),
    }  # fmt: skip
    readings, uncertainties = ({name: pair[side] for name, pair in given.items()} for side in (0, 1))
    precision = {"dry_density_mg_m3": 0.018, "relative_compaction_pct": 0.947}
    body = {"standard": "astm", "readings": readings, "uncertainties": uncertainties, "precision": precision}
    found = day.technician(200, "post", "calculate/sand_cone/", **body)["uncertainty"]
    assert found["dry_density_mg_m3"]["reported"] == "1.800 ± 0.046"
    assert found["relative_compaction_pct"]["standard"] == pytest.approx(1.571, abs=0.002)


def test_budgets_nest_as_results_do_and_an_undetermined_result_has_none(day):
    body = {
        "standard": "astm",
        "readings": MAIN_TESTS["sieve"],
        "precision": {"passing.*.passing_pct": 1, "clay_pct": 1},
    }
    found = day.technician(200, "post", "calculate/sieve/", **body)["uncertainty"]
    assert [row["passing_pct"]["expanded"] for row in found["passing"]] == [2] * 9
    assert "clay_pct" not in found


def test_what_cannot_be_used_is_refused_by_name(day):
    wet = "trials.0.wet_g"
    faults = [("uncertainties", wet, value) for value in (-1, "a", "NaN", None, True, [1], 1e300)]
    faults += [("uncertainties", path, 1) for path in ("trials.0.wet", "trials.1.wet_g", "trials", "trials.²")]
    faults += [("precision", "water_content_pct", -0.1), ("precision", "water", 1), ("precision", wet, 1)]
    for field, path, value in faults:
        [error] = day.technician(400, "post", "calculate/water_content/", **TIN, **{field: {path: value}})["errors"]
        assert (error["attr"], path in error["detail"]) == (f"{field}.{path}", True)
    for many in ([1], {f"trials.{index}.wet_g": 1 for index in range(501)}):
        [error] = day.technician(400, "post", "calculate/water_content/", **TIN, uncertainties=many)["errors"]
        assert error["attr"] == "uncertainties"


def test_a_long_sheet_takes_fewer_uncertainties(day):
    body = TIN | {"readings": {"trials": TIN["readings"]["trials"] * 200}}
    each = {f"trials.{index}.{name}": 0.01 for index in range(200) for name in ("wet_g", "dry_g")}
    [error] = day.technician(400, "post", "calculate/water_content/", **body, uncertainties=each)["errors"]
    assert "A test of this size takes at most" in error["detail"]
