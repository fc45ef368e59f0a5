"""What a reviewer is shown, and what is said to follow from approving a correction."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from apps.audit.forecast import forecast_together
from apps.domain.specifications.margins import is_marginal
from apps.labtests.models import Change, LabTest, Revision, Staleness
from apps.samples.models import Sample
from tests.support.story import DOUBTFUL, approve, edit, fresh, issued, proctor, step


def words(reply):
    return " ".join(strip_tags(reply.text).split())


def submit(fill, test):
    return step("submit", test, fill.technician)


def submit_correction(fill, peak):
    step("amend", fill.curve, fill.engineer, "Wrong mould")
    return submit(fill, edit(fill.curve, fill.technician, readings=proctor(peak)))


def everything():
    return [list(model.objects.order_by("pk").values()) for model in (LabTest, Revision, Change, Staleness, Sample)]


@pytest.mark.parametrize(
    ("rule", "value", "marginal"),
    [
        ("Compaction at least 95 %", "95 %", True),
        ("Compaction at least 95 %", "96 %", False),
        ("Compaction at least 95.0 %", "95.5 %", True),
        ("Compaction at least 95.0 %", "95.6 %", False),
        ("Water content from optimum within -2 to +2 %", "-2 %", True),
        ("Water content from optimum within -2 to +2 %", "1 %", False),
        ("Maximum dry density at least 1.80 Mg/m³", "1.80 Mg/m³", True),
        ("Maximum dry density at least 1.80 Mg/m³", "1.85 Mg/m³", False),
        ("Passing 50 mm within 90 to 100 %", "100 %", False),
        ("Passing 50 mm within 90 to 100 %", "not measured; between 90.2 and 97.0 %", True),
        ("Plasticity index at most 6", "NP", False),
        ("The Proctor must be of modified effort", "modified effort", False),
    ],
)
def test_a_pass_on_its_limit_is_marginal(rule, value, marginal):
    assert is_marginal({"rule": rule, "value": value, "outcome": "pass"}) == marginal


def test_the_queue_shows_the_limit_the_place_and_the_failure_that_a_retest_repeats(fill, client):
    failed = approve(fill, fill.cone(1.7))  # 90.7 %
    submit(fill, fill.cone(retest_of=failed, station_m=1250, offset_m=-3.5, lift="4"))
    client.force_login(fill.engineer)
    listed, panel = words(client.get("/review/")).split("Worksheet History")
    for shown in ("Compaction at least 95 %", "Station 1+250 · Offset 3.5 m L · Lift 4", "Retest of FD-1"):
        assert shown in listed and shown in panel
    assert "(result: 91 %)" in panel and "Approving this clears that failure" in panel


def test_ticking_all_takes_only_the_plain_and_says_what_it_leaves_out(fill, client):
    plain = submit(fill, fill.cone())
    for test in (fill.cone(1.779), fill.cone(1.788), fill.cone(1.7), fill.new("water_content", readings=DOUBTFUL)):
        submit(fill, test)  # 94.9 %, 95.4 %, 90.7 %
    submit_correction(fill, 1.9)
    client.force_login(fill.engineer)
    page = client.get("/review/")
    assert [row["test"] for row in page.context["rows"] if not row["cautions"]] == [plain]
    assert page.text.count(" data-plain>") == 1
    assert "leaves out 2 marginal, 1 failing, 1 with a warning, 1 correcting" in words(page)


def test_a_queue_of_retests_takes_a_fixed_number_of_queries(fill, client):
    client.force_login(fill.engineer)
    counts = []
    for more in (1, 3):
        for _ in range(more):
            submit(fill, fill.cone(retest_of=fill.cone(1.7)))
        with CaptureQueriesContext(connection) as made:
            client.get("/review/")
        counts.append(len(made))
    assert counts[0] == counts[1]


def test_every_page_that_approves_a_correction_says_what_follows_and_writes_nothing(fill, client):
    narrow, ample, draft = approve(fill, fill.cone()), approve(fill, fill.cone(1.9)), fill.cone()
    report = issued(fill, tests=[narrow.pk])
    curve = submit_correction(fill, 1.95)  # 1.80 / 1.95 = 92.3 %, and 1.90 / 1.95 = 97.4 %
    client.force_login(fill.engineer)
    before, ticked = everything(), {"step": "approve", "tests": f"{curve.pk}:{curve.version}"}
    pages = [client.get(path) for path in ("/review/", f"/tests/{curve.pk}/")]
    pages += [client.post(path, ticked, follow=True) for path in ("/review/", "/tests/ticked/")]
    for page in map(words, pages):
        assert f"2 approved tests will be stale. 1 issued report will turn stale ({report.number})" in page
        assert "1 unapproved test will be recalculated." in page
        assert "2 passes become failures FD-1 Compaction 96.0 % → 92.3 %" in page
    assert everything() == before

    client.post("/tests/ticked/", ticked | {"confirmed": ""})
    assert [fresh(each).staleness.verdict for each in (narrow, ample)] == ["fail", "pass"]
    assert fresh(draft).verdict == "fail"


def test_a_forecast_tells_of_new_passes_of_a_correction_undone_and_of_voiding(fill):
    failed = approve(fill, fill.cone(1.75))  # 93.3 %, and 97.2 % of 1.80
    [lowered] = forecast_together("approve", [submit_correction(fill, 1.8)], fill.engineer)
    assert ([each.test for each in lowered.now_passing], lowered.now_failing) == ([failed], [])
    step("approve", fill.curve, fill.engineer)
    [undone] = forecast_together("approve", [submit_correction(fill, 1.875)], fill.engineer)
    assert (undone.stale, undone.no_longer_stale) == (0, 1)
    [voided] = forecast_together("void", [fresh(fill.curve)], fill.engineer)
    assert [each.verdict_change for each in voided.other_verdicts] == ["Fail → cannot tell"]


def test_a_correction_that_moves_nothing_or_too_much_says_so(fill, monkeypatch):
    approve(fill, fill.cone())
    curve = submit_correction(fill, 1.875)
    assert forecast_together("approve", [curve], fill.engineer)[0].is_quiet
    monkeypatch.setattr("apps.audit.forecast.MOST_FORESEEN", 0)
    assert forecast_together("approve", [curve], fill.engineer)[0].too_many == 1


def test_a_test_ticked_with_the_correction_that_changes_it_is_not_approved_unseen(fill, client):
    cone, curve = submit(fill, fill.cone()), submit_correction(fill, 1.95)
    client.force_login(fill.engineer)
    ticks = [f"{test.pk}:{test.version}" for test in (cone, curve)]
    client.post("/tests/ticked/", {"step": "approve", "tests": ticks, "confirmed": ""})
    assert (fresh(curve).status, fresh(cone).status) == ("approved", "submitted")
