"""The notices that staff choose."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from apps.accounts.models import Laboratory, User
from apps.labtests.specifications.services import save_specification
from apps.mail.models import Mail
from apps.mail.services import send_mail
from apps.notices.models import Subscription
from apps.notices.restoring import HOLD_OLD_MAIL
from apps.notices.staff.rounds import send_notices
from apps.projects.models import Specification
from tests.support.api import race
from tests.support.story import CONE, edit, step

TECHNICIAN, ENGINEER = "technician@example.org", "engineer@example.org"


@pytest.fixture
def choose(bench, stopped, client):
    def choose(role, *notices):
        User.objects.filter(role=role).update(email=f"{role}@example.org")
        client.force_login(getattr(bench, role))
        assert client.post("/account/notices/", dict.fromkeys(notices, "on"), follow=True).status_code == 200

    return choose


@pytest.fixture
def at(monkeypatch):
    return lambda moment: monkeypatch.setattr(timezone, "now", lambda: moment)


def told():
    return list(Mail.objects.order_by("created_at", "address").values_list("address", flat=True))


def test_a_return_is_told_to_its_tester_only_if_they_chose_so(bench, choose):
    test = bench.new("water_content", readings={"trials": [{"tare_g": 10, "wet_g": 70, "dry_g": 60}]})
    choose("engineer", "returned")
    for notices, expected in (((), []), (("returned",), [TECHNICIAN]), (("digest",), [TECHNICIAN])):
        choose("technician", *notices)
        step("return", step("submit", test, bench.technician), bench.engineer, "Weigh tin <A> again")
        assert told() == expected
    body = Mail.objects.get().body
    assert "Weigh tin <A> again" in body and f"https://lab.example.org/tests/{test.pk}/" in body


@pytest.fixture
def cone(bench):
    rules = {"least_compaction_pct": "95"}
    save_specification(
        Specification(), actor=bench.engineer, project=bench.project, material="Fill", default=True, rules=rules
    )
    return lambda most: CONE | {"max_dry_density_mg_m3": most}  # the soil is at 1.80 Mg/m³


def test_a_failure_is_told_once_and_not_while_it_is_being_typed(bench, choose, cone, at):
    choose("engineer", "failed_field_test")
    test = bench.new("sand_cone", readings=cone(1.85))
    assert edit(test, bench.technician, readings=cone(2.0)).verdict == "fail"
    send_notices()
    assert told() == []
    at(timezone.now() + timedelta(minutes=3))
    send_notices()
    assert "90" in Mail.objects.get().body
    step("submit", edit(test, bench.technician, readings=cone(2.1)), bench.technician)
    send_notices()
    assert told() == [ENGINEER]


def test_nobody_hears_of_old_or_void_failures_or_once_they_have_left(bench, choose, cone):
    bench.new("sand_cone", readings=cone(2.0))
    choose("engineer", "failed_field_test")
    choose("technician", "failed_field_test")
    step("void", bench.new("sand_cone", readings=cone(2.0)), bench.engineer, "Wrong hole")
    send_notices()
    assert told() == []
    User.objects.filter(role="technician").update(is_active=False)
    both = [bench.new("sand_cone", readings=cone(2.0)) for _ in range(2)]
    send_notices()
    assert told() == [ENGINEER] and all(str(test.pk) in Mail.objects.get().body for test in both)


def test_the_digest_comes_once_a_day_by_the_laboratorys_clock_and_never_empty(bench, choose, at):
    Laboratory(pk=1, time_zone="Asia/Kolkata").save()
    choose("technician", "digest")
    choose("engineer", "digest")
    at(datetime(2031, 3, 1, 12, tzinfo=UTC))
    send_notices()
    assert told() == []
    bench.new("water_content", due_on=date(2031, 3, 2), assignee=bench.technician)
    bench.new("sieve", due_on=date(2031, 3, 1), assignee=bench.engineer)
    bench.new("proctor", due_on=date(2031, 4, 1))
    # 06:00 in Kolkata is 00:30 UTC, and its day ends at 18:30.
    for day, hour, minute, count in ((2, 0, 29, 0), (2, 0, 30, 2), (2, 18, 29, 2), (2, 19, 0, 2), (3, 5, 0, 4)):
        at(datetime(2031, 3, day, hour, minute, tzinfo=UTC))
        send_notices()
        assert Mail.objects.count() == count
    own, whole = (Mail.objects.get(address=each, subject__contains="2 Mar").body for each in (TECHNICIAN, ENGINEER))
    assert "Due today" in own and "Overdue" not in own
    assert "Overdue" in whole and "Proctor" not in whole


@pytest.mark.django_db(transaction=True)
def test_workers_that_race_write_each_notice_once(bench, choose, cone, at):
    choose("engineer", "digest", "failed_field_test")
    bench.new("sand_cone", readings=cone(2.0), due_on=date(2020, 1, 1))
    at(timezone.localtime().replace(hour=23, minute=59))
    race(send_notices, send_notices, send_notices)
    assert sorted(subject.split()[0] for subject in Mail.objects.values_list("subject", flat=True)) == [
        "Failed:",
        "What",
    ]


def test_a_restore_repeats_no_notice_that_the_original_may_have_sent(bench, choose, cone, at):
    choose("engineer", "digest", "failed_field_test")
    bench.new("sand_cone", readings=cone(2.0), due_on=date(2020, 1, 1))
    send_mail(to=TECHNICIAN, subject="Reset", body="A link", secret=True)
    with connection.cursor() as cursor:
        cursor.execute(b"SET LOCAL search_path = '';" + HOLD_OLD_MAIL)  # as a dump leaves it
    at(timezone.localtime(Subscription.objects.get().last_digest_at).replace(hour=23, minute=59))
    send_notices()
    assert list(Mail.objects.values_list("status", "body")) == [("failed", "")]


def test_a_round_with_nothing_to_tell_is_cheap(db, django_assert_max_num_queries):
    with django_assert_max_num_queries(5):
        send_notices()
