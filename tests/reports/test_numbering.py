"""The laboratory's pattern for the numbers of issued reports."""

import pytest
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.accounts.services import save_laboratory
from apps.core.errors import InvalidError
from apps.core.models import Counter
from apps.reports.services import request_report


@pytest.fixture
def issue(lab):
    def issue(pattern=None, actor=lab.engineer):
        if pattern:
            save_laboratory(actor=lab.manager, number_pattern=pattern)
        return request_report(actor=actor, tests=[lab.approved().pk]).number

    return issue


def test_the_usual_pattern_goes_on_from_the_numbers_of_earlier_releases(issue):
    series = f"R{timezone.localdate():%y}"
    Counter.objects.create(series=series, last=41)
    assert issue() == f"{series}-00042"


def test_a_number_never_comes_twice_however_the_pattern_changes(lab, issue):
    year = timezone.localdate().year
    assert [issue("GL/{yyyy}/{nnn}"), issue()] == [f"GL/{year}/001", f"GL/{year}/002"]
    assert [issue("A{nn}"), issue(), issue("{n}.A")] == ["A01", "A02", "1.A"]
    assert [issue("A0{n}"), issue()] == ["A03", "A04"]  # another pattern for the same numbers
    assert [issue("A{nn}"), issue("GL/{yyyy}/{nnn}")] == ["A05", f"GL/{year}/003"]
    assert issue(actor=lab.technician) == f"D{year % 100}-00001"


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("R{yy}", "exactly one count"),
        ("{n}-{nn}", "exactly one count"),
        ("{project}-{n}", "use only"),
        ('R"{n}', "use only"),
        ("R {n}", "use only"),
        ("-{n}", "start with"),
        ("LABORATORY-{yyyy}-{n}", "20 characters"),
        ("{" + "n" * 21 + "}", "20 characters"),
        ("D{yy}-{nnnnn}", "a draft"),
        ("D31-{n}", "a draft"),
        ("S{yy}-{nnnnn}", "a sample"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(lab, client, pattern, words):
    with pytest.raises(InvalidError, match=words):
        save_laboratory(actor=lab.manager, number_pattern=pattern)
    client.force_login(lab.manager)
    assert words in client.post("/laboratory/", {"name": "Soils", "paper": "a4", "number_pattern": pattern}).text
    assert not Laboratory.objects.exists()


def test_a_slash_in_a_number_is_not_one_in_its_files_name(lab):
    save_laboratory(actor=lab.manager, number_pattern="GL/{nnn}")
    answer = lab.api().get(f"/api/v1/reports/{lab.report(lab.approved())['id']}/pdf/", HTTP_ACCEPT="application/pdf")
    assert answer["Content-Disposition"] == 'inline; filename="GL_001.pdf"'
