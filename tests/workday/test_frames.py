"""The home page says which frame is due its next load."""

from datetime import timedelta

from django.utils import timezone

from apps.labtests.workflow import take_step
from apps.workday.frames import frames_due
from tests.support.loading import SPECIMEN

DONE = {"stress_kpa": 50, "displacement_mm": 0.2}


def running(bench, frame, hours, *later, **stage):
    started = (timezone.now() - timedelta(hours=hours)).isoformat()
    stages = [DONE, {"stress_kpa": 100, "started_at": started} | stage, *later]
    return bench.new("oedometer", readings=SPECIMEN | {"frame": frame, "stages": stages})


def test_frames_are_listed_by_when_their_next_load_is_due(bench, client, django_assert_num_queries):
    client.force_login(bench.technician)
    bench.new("oedometer", readings=SPECIMEN | {"stages": [DONE]})
    assert "Next loads" not in client.get("/").text

    running(bench, "A", 3.5, {"stress_kpa": 200})
    late = running(bench, "<B>", 26.5, {"stress_kpa": 25}, displacement_mm=0.4)
    running(bench, "Held", 26.5, rows=[{"elapsed_min": 60, "displacement_mm": 0.3}, {"elapsed_min": "48 h"}])
    running(bench, "Left", 24 * 40)
    running(bench, "Moved on", 30, {"stress_kpa": 200, "displacement_mm": 0.9}, displacement_mm=0.4)
    running(bench, "Finished", 30, rows=[{"elapsed_min": 1430, "displacement_mm": 0.4}])
    void = running(bench, "Void", 30)
    take_step("void", test_id=void.pk, version=void.version, actor=bench.engineer, reason="Spilt")

    with django_assert_num_queries(1):
        frames = frames_due(timezone.now())
    assert [(each.frame, each.stage, each.stress, each.next_stress, each.wait) for each in frames] == [
        ("<B>", 2, "100 kPa", "25 kPa", "2\xa0hours overdue"),
        ("A", 2, "100 kPa", "200 kPa", "In 20\xa0hours"),
        ("Held", 2, "100 kPa", "", "In 21\xa0hours"),
    ]
    page = client.get("/").text
    assert f'<a href="/tests/{late.pk}/">Frame &lt;B&gt; · {late.sample.lab_number}</a>' in page
    assert "Stage 2 at 100 kPa, then 25 kPa" in page and "Readings due" not in page
