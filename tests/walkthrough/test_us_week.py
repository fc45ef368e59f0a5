"""A week in a US earthworks laboratory, in a browser, from an empty database to the billing list."""

import io
import re
from datetime import date, timedelta

from pypdf import PdfReader

from tests.reports.reading_back import text_of
from tests.support.lab import running, wait_until
from tests.support.smtp import Inbox

from .earthworks import engineer as engineering
from .earthworks import manager as managing
from .earthworks import technician as testing
from .earthworks.readings import HOLES_LB, MOLD_FT3, TRUE_MOLD_FT3, cbr_density, compaction, maximum
from .office import approve
from .person import PHONE, Person

LETTER_PT = [612, 792]
NOT_AMERICAN = re.compile(r"Mg/m|cm³|[Mm]ould|[Ww]ater content|[Aa]uthoris")
TESTS_BY_DAY = (("FD-1", "FD-2"), ("FD-3",), ("FD-3R",))


def test_a_week_of_earthworks(chromium):
    errors = []
    days = [date.today() - timedelta(days=back) for back in (3, 2, 1)]
    with Inbox().serving() as inbox, running("serve") as lab:
        # The manager sets up the laboratory, and invites its people by mail.
        manager = Person(chromium, re.search(r"http\S+/setup/\S+", lab.log.read_text())[0], errors)
        managing.set_up(manager, lab.url, inbox)
        for step in (managing.start_project, managing.equip, managing.set_prices, managing.bring_in_workbooks):
            step(manager)
        technician, engineer = (
            managing.accept(Person(chromium, managing.invitation(inbox, role), errors))
            for role in ("technician", "engineer")
        )
        engineering.specify(engineer)

        # The borrow source is tested, and its certificates go to the resident engineer.
        for step in (testing.receive, testing.grade, testing.find_limits, testing.compact, testing.penetrate):
            step(technician)
        approve(engineer, 4)
        engineering.certify(engineer)
        check_certificates(mailed(inbox, 1), MOLD_FT3)

        # Three days on the fill with no signal. The second day's test fails, and the third day's clears it.
        phone = Person(chromium, lab.url, errors, width=PHONE).sign_in("technician")
        testing.go_on_site(phone, days[0])
        testing.dig(phone, "FD-1", "Pass", station="12+50")
        testing.dig(phone, "FD-2", "Pass", station="14+00")
        testing.date_it(phone, days[1])
        testing.dig(phone, "FD-3", "Fail", station="15+50")
        testing.begin_retest(phone, days[2])
        testing.dig(phone, "FD-3R", "Pass")
        testing.come_back(phone)
        approve(engineer, 4)
        for day in days:
            engineering.report_on(engineer, day)
        first = mailed(inbox, 4)
        check_daily_reports(first, days, MOLD_FT3)

        # The mold's volume was wrong. The Proctor is corrected, and all that rested on it is reissued.
        engineering.correct_mold(engineer)
        peak = f"{maximum(MOLD_FT3):.1f} pcf → {maximum(TRUE_MOLD_FT3):.1f} pcf"
        specimen = f"{cbr_density(MOLD_FT3)} pcf → {cbr_density(TRUE_MOLD_FT3)} pcf"
        engineering.amend_stale(engineer, 2, "Mold M6", peak, specimen)
        shifts = [f"{compaction(test, MOLD_FT3)} % → {compaction(test, TRUE_MOLD_FT3)} %" for test in HOLES_LB]
        managing.approve_corrected_proctor(manager, "1 pass becomes a failure", shifts[1])
        engineering.amend_stale(engineer, 4, *shifts)
        managing.approve_corrected_fill(manager)
        engineering.reissue(engineer)
        second = {subject: text for subject, text in mailed(inbox, 8).items() if subject not in first}
        check_certificates(second, TRUE_MOLD_FT3)
        check_daily_reports(second, days, TRUE_MOLD_FT3)
        assert numbers(first, r"Report (\S+) for") == numbers(second, r"replaces (\S+)\)")
        engineering.read_log(engineer)

        managing.bill(manager)
    assert errors == []


def mailed(inbox, count):
    """Wait for so many reports to reach the resident engineer, and return the text of each by its mail's subject."""

    def attached():
        mails = inbox.to(engineering.RESIDENT)
        return {mail["Subject"]: file.get_content() for mail in mails for file in mail.iter_attachments()}

    wait_until(lambda: len(attached()) >= count)
    reports = attached()
    assert len(reports) == count
    for pdf in reports.values():
        assert all(sorted(page.mediabox[2:]) == LETTER_PT for page in PdfReader(io.BytesIO(pdf)).pages)
        assert not NOT_AMERICAN.search(text_of(pdf))
    return {subject: text_of(pdf) for subject, pdf in reports.items()}


def numbers(reports, pattern):
    return {re.search(pattern, subject)[1] for subject in reports}


def check_certificates(reports, mold_ft3):
    [text] = [text for subject, text in reports.items() if "Proctor" in subject and testing.SAMPLE in subject]
    for figure in ("SC, clayey sand with gravel", "A-2-6(0)", f"{maximum(mold_ft3):.1f}", cbr_density(mold_ft3)):
        assert figure in text


def check_daily_reports(reports, days, mold_ft3):
    for day, tests in zip(days, TESTS_BY_DAY, strict=True):
        [text] = [text for subject, text in reports.items() if subject.endswith(f", {day.day} {day:%b %Y}")]
        for test in HOLES_LB:
            assert bool(re.search(rf"{re.escape(compaction(test, mold_ft3))}\s+(Pass|Fail)", text)) == (test in tests)
