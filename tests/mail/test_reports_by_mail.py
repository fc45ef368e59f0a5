"""Issued reports go to a project's list, and their holders hear when they fall."""

import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.core.jobs.runner import execute
from apps.mail.models import Mail, MailSettings
from apps.mail.sender import send_due
from apps.mail.services import send_mail
from apps.notices.models import Delivery, Distribution
from apps.notices.outbox.pruning import prune_outbox
from apps.notices.reports import services
from apps.notices.reports.recipients import as_text, checked, read_recipients
from apps.reports.models import Report
from apps.reports.services import issue_report, preview_again
from tests.support.smtp import text_in

SITE, OFFICE, NEW = (f"{name}@example.org" for name in ("site", "office", "new"))


def people(*addresses):
    return [{"address": each} for each in addresses]


def put_on_list(lab, *addresses, status=200, role="engineer", **fields):
    body = {"recipients": people(*addresses)} | fields
    reply = lab.api(role).patch(f"/api/v1/projects/{lab.project.pk}/distribution/", body)
    assert reply.status_code == status, reply.content
    return reply.json()


def issue(lab):
    report = lab.report(lab.approved())
    assert report["state"] == "issued"
    return report


def replace(lab, report):
    preview = preview_again(Report.objects.get(pk=report["id"]), actor=lab.engineer)
    execute("reports.Report", str(preview.pk))
    later = issue_report(Report.objects.get(pk=preview.pk), actor=lab.engineer)
    execute("reports.Report", str(later.pk))
    return later


def withdraw(lab, report):
    assert lab.api().post(f"/api/v1/reports/{report['id']}/withdraw/", {"reason": "Wrong site"}).status_code == 200


def send(lab, report, **body):
    return lab.api().post(f"/api/v1/reports/{report['id']}/deliveries/", body)


def link_in(message):
    return re.search(r"https://lab\.example\.org(/sent/\S+)", text_in(message))[1]


def test_issuing_sends_the_very_file_and_the_register_says_to_whom_or_why_not(lab, inbox, client):
    inbox.refusals[OFFICE] = "550 No such user"
    put_on_list(lab, recipients=[{"address": OFFICE}, {"name": "<b>Site</b>, North", "address": SITE}])
    report = issue(lab)
    send_due()
    [message] = inbox.messages
    [pdf] = message.iter_attachments()
    assert (pdf.get_filename(), pdf.get_content()) == (f"{report['number']}.pdf", lab.pdf(report))
    assert message["Subject"].startswith(f"Report {report['number']} for P1")
    listed = lab.api("technician").get(f"/api/v1/reports/{report['id']}/deliveries/").json()["results"]
    assert [(each["address"], each["status"], bool(each["sent_at"])) for each in listed] == [
        (OFFICE, "failed", False),
        (SITE, "sent", True),
    ]
    client.force_login(lab.engineer)
    when = f"{timezone.localtime(Mail.objects.get(address=SITE).sent_at):%Y, %H:%M}"
    for path in ("/reports/", f"/projects/{lab.project.pk}/reports/", f"/reports/{report['id']}/"):
        page = client.get(path).text
        assert "550 No such user" in page and "&lt;b&gt;Site&lt;/b&gt;, North" in page and when in page

    inbox.refusals = {}
    for _ in range(2):  # a double click
        client.post(f"/deliveries/{listed[0]['id']}/again/")
    send_due()
    assert [each.rcpt_tos for each in inbox.envelopes] == [[SITE], [OFFICE]]


def test_a_preview_is_never_sent(lab, inbox):
    put_on_list(lab, SITE)
    preview = lab.report(tests=[lab.approved().pk], draft=True)
    assert send(lab, preview).status_code == 409
    assert not Mail.objects.exists()


def test_a_report_can_be_sent_later_and_a_double_click_sends_it_once(lab, inbox, client):
    put_on_list(lab, SITE, on_issue=False)
    report = issue(lab)
    assert not Mail.objects.exists()
    client.force_login(lab.engineer)
    assert SITE in client.get(f"/reports/{report['id']}/send/").text
    for _ in range(2):
        client.post(f"/reports/{report['id']}/send/", {"recipients": f"{SITE}, {NEW}", "send_as": "attachment"})
    send_due()
    assert sorted(inbox.offered) == [NEW, SITE]


def test_those_who_got_it_hear_of_its_replacement_though_the_list_has_changed(lab, inbox):
    inbox.refusals["gone@example.org"] = "550 No such user"
    put_on_list(lab, SITE, OFFICE, "gone@example.org", send_as="link")
    report = issue(lab)
    send_due()
    anybody, stayed, left = Client(), link_in(inbox.to(SITE)[0]), link_in(inbox.to(OFFICE)[0])
    assert "This report is current" in anybody.get(stayed).text
    assert anybody.get(f"{stayed}pdf/").content == lab.pdf(report)
    assert anybody.get("/sent/guess/").status_code == 404

    put_on_list(lab, SITE, NEW)
    later = replace(lab, report)
    send_due()
    notice = f"Report {report['number']} for P1 is replaced"
    assert [each["Subject"] for each in inbox.to(OFFICE)[1:]] == [notice]
    assert [each["Subject"] == notice for each in inbox.to(SITE)[1:]] == [True, False]
    assert len(inbox.to(NEW)) == inbox.offered.count("gone@example.org") == 1
    assert f"Report {later} of" in text_in(inbox.to(OFFICE)[1])
    assert link_in(inbox.to(SITE)[2]) in anybody.get(stayed).text
    page = anybody.get(left).text
    assert "This report is replaced" in page and "/sent/" not in page
    assert anybody.get(f"{left}pdf/").url == left


def test_a_withdrawal_tells_the_holders_and_stops_what_has_not_left(lab, inbox, client):
    inbox.refusals = {OFFICE: "451 Try later", NEW: "550 No such user"}
    put_on_list(lab, SITE, OFFICE, NEW, send_as="link")
    report = issue(lab)
    send_due()
    client.force_login(lab.engineer)
    assert f"Those who got it by mail: {SITE}." in client.get(f"/reports/{report['id']}/withdraw/").text
    put_on_list(lab)
    withdraw(lab, report)
    inbox.refusals = {}
    client.post(f"/deliveries/{Delivery.objects.get(mail__address=NEW).pk}/again/")
    assert send(lab, report, recipients=people(NEW)).status_code == 409
    Mail.objects.update(next_attempt_at=timezone.now())
    send_due()
    first, notice = inbox.messages
    assert notice["To"] == SITE and "Wrong site" in text_in(notice)
    assert Mail.objects.get(address=OFFICE).status == "cancelled"
    assert "This report is withdrawn" in Client().get(link_in(first)).text
    assert Client().get(f"{link_in(first)}pdf/").status_code == 302


def test_a_link_is_in_neither_the_outbox_nor_the_log(lab, stopped, client, caplog):
    send(lab, issue(lab), recipients=people(SITE), send_as="link")
    delivery = Delivery.objects.get()
    client.force_login(lab.manager)
    page = client.get(f"/mail/{delivery.mail_id}/").text
    assert "https://lab.example.org/sent/…" in page and delivery.link not in page
    assert Client().post(f"/sent/{delivery.link}/pdf/").status_code == 405
    assert "/sent/…" in caplog.text and delivery.link not in caplog.text


def test_pruning_keeps_the_register_its_links_and_what_may_still_go(lab, stopped):
    report = issue(lab)
    send(lab, report, recipients=people(SITE, OFFICE), send_as="link")
    for name in ("old", "recent", "waiting"):
        send_mail(to=f"{name}@example.org", subject="What is due", body="Nothing")
    Mail.objects.exclude(address="waiting@example.org").update(status="sent")
    Mail.objects.filter(address=OFFICE).update(status="failed")
    Mail.objects.update(queued_at=timezone.now() - timedelta(days=91))
    Mail.objects.filter(address="recent@example.org").update(queued_at=timezone.now() - timedelta(days=89))
    register = lab.api().get(f"/api/v1/reports/{report['id']}/deliveries/").json()
    prune_outbox()
    has_text = {mail.address.partition("@")[0]: bool(mail.body) for mail in Mail.objects.all()}
    assert has_text == {"site": False, "office": True, "recent": True, "waiting": True}
    assert lab.api().get(f"/api/v1/reports/{report['id']}/deliveries/").json() == register
    assert Client().get(f"/sent/{Delivery.objects.get(mail__address=SITE).link}/pdf/").status_code == 200


def test_a_link_ends_after_a_year(lab, inbox):
    put_on_list(lab, SITE, send_as="link")
    issue(lab)
    send_due()
    Mail.objects.update(queued_at=timezone.now() - timedelta(days=366))
    assert "This link ended" in Client().get(f"{link_in(inbox.messages[0])}pdf/", follow=True).text


def test_a_pdf_too_large_to_attach_goes_as_a_link_or_says_why_it_cannot(lab, inbox, client, monkeypatch):
    monkeypatch.setattr(services, "LARGEST_ATTACHMENT_MB", 0.001)
    MailSettings.objects.update(site_address="")
    put_on_list(lab, SITE)
    report = issue(lab)
    mail = Mail.objects.get()
    assert mail.status == "failed" and "an attachment at most" in mail.answer
    MailSettings.objects.update(site_address="https://lab.example.org")
    client.force_login(lab.manager)
    client.post(f"/mail/{mail.pk}/")
    send_due()
    [message] = inbox.messages
    assert not list(message.iter_attachments())
    assert Client().get(f"{link_in(message)}pdf/").content == lab.pdf(report)


def test_with_no_server_a_report_is_issued_and_its_mail_says_why_it_waits(lab):
    put_on_list(lab, SITE)
    report = issue(lab)
    send_due()
    assert Mail.objects.values_list("status", "answer").get() == ("waiting", "No mail server is set up.")
    assert send(lab, report, recipients=people(NEW)).status_code == 409


def test_the_register_takes_no_query_for_each_mail(lab, stopped, client):
    client.force_login(lab.engineer)
    counts = []
    for addresses in ([SITE], [f"site{number}@example.org" for number in range(50)]):
        put_on_list(lab, *addresses)
        issue(lab)
        with CaptureQueriesContext(connection) as made:
            page = client.get("/reports/").text
        counts.append(len(made))
    assert counts[0] == counts[1] and "and 47 more" in page


def test_a_bad_list_is_refused_whole(lab, client):
    put_on_list(lab, SITE, "nobody", status=400)
    put_on_list(lab, *(f"site{number}@example.org" for number in range(51)), status=400)
    put_on_list(lab, SITE, send_as="link", status=400)  # GeoLab's address is not known
    put_on_list(lab, SITE, role="technician", status=403)
    path = f"/projects/{lab.project.pk}/distribution/"
    for user, typed, said in (
        (lab.engineer, f"{SITE}\nsite at example", "“site at example” is not a mail address"),
        (lab.engineer, f"{SITE} Office <{OFFICE}>", "is not a mail address"),
        (lab.technician, SITE, "Nobody so far"),
    ):
        client.force_login(user)
        assert said in client.post(path, {"recipients": typed, "send_as": "attachment"}).text
    assert not Distribution.objects.exists()


def test_a_list_is_read_as_people_paste_it():
    typed = f"Works, North <{SITE}>; \"Office, 'East'\" <{OFFICE}>,\n\n {NEW}, SITE@example.org"
    expected = [("Works, North", SITE), ("Office, 'East'", OFFICE), ("", NEW)]
    read = checked(read_recipients(typed))
    assert [(each["name"], each["address"]) for each in read] == expected
    assert read_recipients(as_text(read)) == read


@pytest.mark.parametrize("name", ['"Quoted"', "a@b.org, c", "Site <north>", "Site; @home"])
def test_any_name_survives_the_page_that_edits_its_list(name):
    stored = [{"name": name, "address": SITE}, {"name": "", "address": NEW}]
    assert read_recipients(as_text(stored)) == stored
