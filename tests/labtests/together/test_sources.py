"""A test keeps its source, and asks where several could serve. The sand cone's dry density is 1.80 Mg/m³."""

import pytest
from playwright.sync_api import expect

from tests.reports.reading_back import text_of
from tests.support.calculations import rows
from tests.support.cells import assert_fits_a_phone, result
from tests.support.lab import running
from tests.support.story import CONE
from tests.support.together import STONES, codes, curve, govern, message, proctor


def compaction(test):
    return test["results"]["relative_compaction_pct"]


def test_a_second_proctor_moves_nothing_and_is_asked_about(day):
    modified, cone = day.draft("proctor", proctor("modified")), day.draft("sand_cone", CONE)
    assert (compaction(cone), codes(cone)) == (pytest.approx(90), set())
    standard = day.draft("proctor", proctor("standard"))
    cone = day.technician.read(cone)
    assert compaction(cone) == pytest.approx(90)
    [question] = cone["findings"]
    assert (question["code"], question["field"]) == ("ambiguous_source", "uses.proctor")
    assert question["tests"] == [modified["id"], standard["id"]]

    new = day.draft("sand_cone", CONE)
    assert (compaction(new), "ambiguous_source" in codes(new)) == (None, True)
    chosen = day.technician.edit(new, uses={"proctor": standard["id"]})
    assert (compaction(chosen), codes(chosen)) == (pytest.approx(100 * 1.8 / 1.85), set())
    assert chosen["results"]["proctor_effort"] == "standard"


def test_the_source_is_kept_while_it_is_retyped(day):
    modified, cone = day.draft("proctor", proctor("modified")), day.draft("sand_cone", CONE)
    day.approve(day.draft("proctor", proctor("standard")))
    modified = day.technician.edit(modified, readings={"effort": "modified", "points": [{"water_content_pct": 6}]})
    assert compaction(day.technician.read(cone)) is None
    day.technician.edit(modified, readings=proctor("modified"))
    assert compaction(day.technician.read(cone)) == pytest.approx(90)


def test_repeats_that_agree_raise_no_question_and_the_first_stays(day):
    day.draft("specific_gravity", {"specific_gravity": 2.70})
    compacted = day.draft("proctor", proctor("standard"))
    day.draft("specific_gravity", {"specific_gravity": 2.72})
    compacted = day.technician.read(compacted)
    assert (compacted["results"]["specific_gravity"], codes(compacted)) == (2.70, set())


def test_a_typed_input_needs_no_choice(day):
    for gravity in (2.6, 2.8):
        day.draft("specific_gravity", {"specific_gravity": gravity})
    assert "ambiguous_source" in codes(day.draft("proctor", proctor("standard")))
    assert "ambiguous_source" not in codes(day.draft("proctor", proctor("standard", specific_gravity=2.7)))


def test_drafts_follow_the_engineers_choice_and_approved_tests_turn_stale(day):
    day.approve(day.draft("specific_gravity", {"specific_gravity": 2.6}))
    approved, draft = day.approve(day.draft("proctor", proctor("standard"))), day.draft("proctor", proctor("modified"))
    heavier = day.approve(day.draft("specific_gravity", {"specific_gravity": 2.8}))
    assert not day.engineer.read(approved)["stale"]
    govern(day, specific_gravity=heavier)
    approved, draft = map(day.engineer.read, (approved, draft))
    assert (approved["results"]["specific_gravity"], approved["stale"]) == (2.6, True)
    assert (draft["results"]["specific_gravity"], codes(draft)) == (2.8, set())
    govern(day, specific_gravity=None)
    assert not day.engineer.read(approved)["stale"]


def test_choosing_a_standard_proctor_does_not_move_a_test_off_the_modified_one(day):
    day.approve(day.draft("proctor", proctor("modified")))
    approved, draft = day.approve(day.draft("sand_cone", CONE)), day.draft("sand_cone", CONE)
    govern(day, proctor=day.draft("proctor", proctor("standard")))
    assert compaction(day.engineer.read(draft)) == pytest.approx(90)
    assert not day.engineer.read(approved)["stale"]


@pytest.mark.parametrize(
    ("readings", "verdict", "reason"),
    [
        ({}, "cannot_tell", "standard effort"),
        ({"max_dry_density_mg_m3": 2.0}, "cannot_tell", "its effort is not stated"),
        ({"max_dry_density_mg_m3": 2.0, "effort": "modified"}, "pass", "modified effort"),
        ({"max_dry_density_mg_m3": 2.2, "effort": "modified"}, "fail", "modified effort"),
        ({"max_dry_density_mg_m3": 2.2, "effort": "standard"}, "cannot_tell", "standard effort"),
    ],
)
def test_a_specification_that_names_the_effort(day, readings, verdict, reason):
    rules = {"least_compaction_pct": "85", "effort": "modified"}
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", rules=rules)
    day.draft("proctor", proctor("standard"))
    cone = day.draft("sand_cone", CONE | readings)
    assert cone["verdict"] == verdict
    assert {check["rule"]: check["value"] for check in cone["judgement"]["checks"]}[
        "The Proctor must be of modified effort"
    ] == reason


@pytest.mark.parametrize("rules", [{"effort": "modified"}, {"least_compaction_pct": "95", "effort": "heavy"}])
def test_an_effort_must_be_known_and_belong_to_a_limit(day, rules):
    day.engineer(400, "post", "specifications/", project=day.project["id"], material="Fill", rules=rules)
    assert day.engineer.every("specifications/") == []


@pytest.mark.parametrize(("method", "share", "warned"), [("C", 38, True), ("C", 30, False), ("A", 27, True)])
def test_field_oversize_is_held_to_the_proctors_method(day, method, share, warned):
    day.draft("proctor", proctor("standard", method=method, oversize=STONES))
    assert (
        "too_much_oversize" in codes(day.draft("sand_cone", CONE | {"oversize": {"retained_pct": share}}))
    ) is warned


@pytest.mark.parametrize(
    ("readings", "found"),
    [
        ({"method": "A"}, {"too_much_oversize"}),  # 45 % on 4.75 mm
        ({"method": "C"}, {"oversize_uncorrected"}),  # 20 % on 19 mm
        ({}, {"oversize_uncorrected"}),
        ({"method": "C", "oversize": STONES}, set()),
        ({"method": "C", "oversize": STONES | {"retained_pct": 8}}, {"inconsistent"}),
    ],
)
def test_the_samples_grading_is_held_against_its_proctor(day, readings, found):
    compacted = day.draft("proctor", proctor("standard", **readings))
    day.draft("grading", curve((37.5, 100), (19, 80), (4.75, 55), (2, 45), (0.425, 30), (0.075, 15)))
    assert codes(day.technician.read(compacted)) == found


def test_a_hydrometer_rests_on_both_sievings_that_were_joined(day):
    sieves = "size_mm retained_g"
    coarse = day.approve(day.draft("sieve", {"dry_mass_g": 10_000, "sieves": rows(sieves, (19, 0), (4.75, 6000))}))
    fine = {"dry_mass_g": 200, "pan_g": 130, "sieves": rows(sieves, (4.75, 0), (2, 50), (0.075, 20))}
    day.approve(day.draft("sieve", fine))
    timed = rows("elapsed_min reading blank temperature_c", (2, 34, 5, 21), (30, 26, 5, 21), (1440, 15, 5, 21))
    test = day.draft("hydrometer", {"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65, "rows": timed})
    assert test["inputs"]["fraction_of_sample_pct"]["value"] == pytest.approx(30)  # 75 % of the 40 % passing 4.75 mm
    assert "40.0 % that passed 4.75 mm" in message(test, "joined")
    test = day.approve(test)
    day.engineer.step(coarse, "void", reason="Another sample")
    assert day.engineer.read(test)["stale"]


def test_from_a_second_proctor_to_the_pdf(chromium):
    """On the demo as it is started, so that its own worker builds the PDF."""
    with running() as lab, chromium.new_context() as bench, chromium.new_context() as desk:
        project = lab.call("engineer", "projects/", {"code": "TWO", "name": "Two curves", "standard": "astm"})
        sample = lab.call("technician", "samples/", {"project": project["id"], "reference": "B"})

        def add(kind, readings):
            return lab.call("technician", "tests/", {"sample": sample["id"], "kind": kind, "readings": readings})

        def open_as(context, user, test):
            page = context.new_page()
            page.goto(f"{lab.url}/tests/{test['id']}/")
            page.get_by_role("button", name=user).click()
            return page

        add("proctor", proctor("standard", method="A"))
        cone = add("sand_cone", CONE)
        second = add("proctor", proctor("modified", method="A"))
        for user, step in (("technician", "submit"), ("engineer", "approve")):
            second = lab.call(user, f"tests/{second['id']}/{step}/", {"version": second["version"]})

        page = open_as(bench, "technician", cone)
        question = page.get_by_role("region", name="Choose a source")
        expect(question.locator(".candidate")).to_contain_text(["1.850 Mg/m³", "2.000 Mg/m³"])
        expect(question.locator(".candidate", has_text="standard effort")).to_contain_text("In use")
        expect(result(page, "relative_compaction_pct")).to_have_text("97.3 %")
        assert_fits_a_phone(page)
        question.locator(".candidate", has_text="modified effort").get_by_role("button").click()
        expect(result(page, "relative_compaction_pct")).to_have_text("90.0 %")
        expect(question).to_have_count(0)
        page.get_by_role("button", name="Submit").click()
        expect(page.locator("#ws-status")).to_have_text("Submitted")

        page = open_as(desk, "engineer", cone)
        page.get_by_role("button", name="Approve").click()
        expect(page.locator("#ws-status")).to_have_text("Approved")
        page.get_by_role("button", name="PDF").click()
        page.get_by_role("button", name="Issue", exact=True).click(timeout=90000)
        expect(page.locator("h1")).to_contain_text("Report R")
        address = page.get_by_role("link", name="Open the PDF").get_attribute("href", timeout=90000)
        text = text_of(page.request.get(lab.url + address).body())
    for words in ("90.0 % Compaction", "modified effort", "Maximum dry density 2.000 Mg/m³", "Proctor curve"):
        assert words in text
    assert f"Curve C-2, of sample {sample['lab_number']}" in text
    assert "DRAFT" not in text
    assert "1.850" not in text


def test_a_curve_that_its_own_sample_doubts_is_doubted_wherever_it_is_cited(day):
    first = day.approve(day.draft("proctor", proctor("modified")))
    spot = day.technician(201, "post", "samples/", project=day.project["id"], reference="Spot 1")
    made = {"sample": spot["id"], "kind": "sand_cone", "readings": CONE, "uses": {"proctor": first["id"]}}
    draft, approved = (day.technician(201, "post", "tests/", **made) for _ in range(2))
    approved = day.approve(approved)
    second = day.approve(day.draft("proctor", proctor("standard") | {"effort": "modified"}))
    assert (codes(day.technician.read(draft)), day.technician.read(approved)["stale"]) == (
        {"source_in_conflict"},
        False,
    )
    govern(day, proctor=second)
    assert (codes(day.technician.read(draft)), day.technician.read(approved)["stale"]) == ({"source_set_aside"}, True)
    govern(day, proctor=first)
    assert (codes(day.technician.read(draft)), day.technician.read(approved)["stale"]) == (set(), False)


@pytest.mark.parametrize(("typed", "from_optimum", "findings"), [(2.005, 0, set()), (1.9, None, {"inconsistent"})])
def test_a_typed_maximum_borrows_only_its_own_curves_optimum(day, typed, from_optimum, findings):
    day.draft("proctor", proctor("modified"))
    cone = day.draft("sand_cone", CONE | {"max_dry_density_mg_m3": typed})
    assert (cone["results"]["from_optimum_pct"], codes(cone)) == (pytest.approx(from_optimum), findings)


@pytest.mark.parametrize(("sieve", "warned"), [(4.75, False), (19, True)])
def test_field_oversize_must_be_on_the_proctors_sieve(day, sieve, warned):
    day.draft("proctor", proctor("standard", method="A", oversize=STONES))
    cone = day.draft("sand_cone", CONE | {"oversize": STONES | {"sieve_mm": sieve}})
    assert ("inconsistent" in codes(cone)) is warned


@pytest.mark.parametrize(("blows", "effort"), [(26, "modified"), (15, "non-standard")])
def test_a_proctor_with_another_energy_is_not_of_its_named_effort(day, blows, effort):
    day.draft("proctor", proctor("modified", blows=blows))
    assert day.draft("sand_cone", CONE)["results"]["proctor_effort"] == effort
