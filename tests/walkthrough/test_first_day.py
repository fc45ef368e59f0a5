"""A new laboratory's first day, in a browser, from an empty database to a restored backup.

It starts with the steps of docs/first-day.md. With GEOLAB_PICTURES=docs, it also makes the manual's pictures.
"""

import re

import pytest

from tests.reports.reading_back import text_of
from tests.support import ags
from tests.support.lab import Lab, running, scratch_folder

from . import bench, first_sample, office, pictures
from .person import PHONE, Person


def test_a_first_day(chromium, tmp_path):
    errors = []
    with running("serve") as lab:
        manager = Person(chromium, re.search(r"http\S+/setup/\S+", lab.log.read_text())[0], errors)
        first_sample.start(manager)
        first_sample.set_up(manager)
        technician = Person(chromium, lab.url, errors).sign_in("technician")
        first_sample.receive(technician)
        first_sample.compact(technician)
        first_sample.certify(manager)

        office.add_people(manager)
        office.import_tins(manager)
        engineer, client = (Person(chromium, lab.url, errors).sign_in(name) for name in ("engineer", "client"))
        for step in (bench.receive, bench.grade, bench.find_limits):
            step(technician)
        bench.dig(technician, "FD1")
        bench.dig_with_no_signal(Person(chromium, lab.url, errors, width=PHONE).sign_in("technician"))
        bench.dig(technician, "FD3")

        office.specify(engineer)
        office.send_back(engineer)
        office.answer(technician)
        office.approve(engineer, 6)
        first = office.issue(engineer, office.PROJECT, "Full report")
        assert all(figure in text_of(first) for figure in ("1.800", "96.1", "90.0", "CL, sandy lean clay"))
        pictures.keep_as_sample(first)
        office.survey(engineer)
        office.correct_proctor(engineer, technician)
        second = office.follow_through(engineer, manager)
        number = re.search(r"R\d\d-\d{5}", text_of(first))[0]
        assert all(figure in text_of(second) for figure in ("1.837", "94.2", number))

        imported = office.take_in(engineer)
        full = office.issue(engineer, imported, "Full report")
        assert "Atterberg limits" in text_of(full)
        exported = office.export(engineer, imported)
        assert b'"GROUP","LLPL"' in exported
        assert ags.format_errors(exported, tmp_path) == {}
        for name, pdf in {"first": first, "reissued": second, "imported": full}.items():
            (tmp_path / f"{name}.pdf").write_bytes(pdf)  # to look at, with --basetemp

        collect(client, lab, second, hidden=imported)
        move(lab, chromium, errors, second)
    assert errors == []


def newest_report(client):
    client.go(office.LABORATORY, "Certificates")
    client.leave_by(client.main.get_by_role("row").filter(has_text="Current").get_by_role("link", name="Full report"))
    return client.fetch("Download the PDF")


def collect(client, lab, report, hidden):
    client.go(office.LABORATORY)
    client.look("5-client")
    assert hidden not in client.main.inner_text()
    assert newest_report(client) == report
    client.menu("client")
    client.fill({"What the new token is for": "A script"})
    client.press("Make token")
    lab.tokens["client"] = client.main.locator(".notice code").inner_text()
    cones = lab.call("client", "tests/?kind=sand_cone")["results"]
    assert sorted((each["results"]["relative_compaction_pct"], each["verdict"]) for each in cones) == [
        (pytest.approx(100 * density / office.CORRECTED, abs=0.02), verdict)
        for density, verdict in ((1.62, "fail"), (1.73, "fail"), (1.80, "pass"))
    ]


def holdings(lab):
    routes = ("projects", "samples", "tests", "reports", "equipment", "calibrations")
    return {route: lab.call("manager", f"{route}/?page_size=1000")["results"] for route in routes}


def move(lab, chromium, errors, report):
    before = holdings(lab)
    assert all(before.values())
    with scratch_folder() as folder:
        elsewhere = Lab(folder)
        elsewhere.tokens = lab.tokens
        for where, command in ((lab, "backup"), (elsewhere, "restore")):
            done = where.run(command, folder / "lab.zip")
            assert done.returncode == 0, done.stderr
        lab.stop()
        try:
            elsewhere.start("serve")
            assert holdings(elsewhere) == before
            assert newest_report(Person(chromium, elsewhere.url, errors).sign_in("client")) == report
        finally:
            elsewhere.stop()
