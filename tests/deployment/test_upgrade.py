"""What each release stored opens whole. `releases/` holds a backup of its demo, with a report and an amendment."""

import hashlib
import json
import re
from pathlib import Path

import psycopg
import pytest
from psycopg import sql

from tests.releases import scripts
from tests.support.lab import Lab, wait_until

from .commands import RELEASE

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.zip"))
APPS = """
    accounts attachments billing core equipment exchange labtests mail notices projects quality recordings reports
    samples tables taught_forms uncertainty workday
"""
OURS = f"^({'|'.join(APPS.split())})_"
# What a sample's tests say together is derived from them, and each release works it out again.
SUMMED_UP_AGAIN = {("samples_sample", name) for name in ("summary", "approved_summary", "updated_at")}
# Since 0.3.0, BS 5930 and ISO 14688 give a fine soil its full name. Their symbols are the same.
REWORDED = re.compile(r"/mirror/samples/[\w-]+/(updated_at|classification/(bs5930|iso14688)/(text|path))")


def rechecked(url):
    with psycopg.connect(url) as database:
        return database.execute("SELECT bool_and(finished) FROM labtests_recheckrun").fetchone()[0]


def stored(url):
    """Return every row of GeoLab's tables, by table and key."""
    with psycopg.connect(url) as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE tablename ~ %s", [OURS]).fetchall()
        query = sql.SQL("SELECT to_jsonb(each) FROM {} each")
        rows = [(t, row) for [t] in tables for [row] in database.execute(query.format(sql.Identifier(t)))]
    return {(table, row.get("id") or str(sorted(row.items())[-1])): row for table, row in rows}


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_a_release_opens_whole(release, scratch, empty_database):
    lab = Lab(scratch, DATABASE_URL=empty_database)
    assert lab.run("restore", str(release)).returncode == 0
    before = stored(empty_database)
    try:
        lab.start()
        wait_until(lambda: rechecked(empty_database))
        after = stored(empty_database)
        for key, row in before.items():
            kept = {name: value for name, value in row.items() if (key[0], name) not in SUMMED_UP_AGAIN}
            assert {name: after[key][name] for name in kept} == kept, key
            for name in ("summary", "approved_summary") if key[0] == "samples_sample" else ():
                assert row[name]["reported"].items() <= after[key][name]["reported"].items(), key

        tests = [row for (table, _), row in before.items() if table == "labtests_labtest"]
        assert len(tests) > 70
        listed = {test["id"]: test for test in lab.call("engineer", "tests/?page_size=1000")["results"]}
        for test in tests:
            assert listed[test["id"]]["reported"] == test["calculated"]["reported"]
            assert lab.call("engineer", f"tests/{test['id']}/history/")["results"]
            assert lab.page("engineer", f"/tests/{test['id']}/")
        reports = [row for (table, _), row in before.items() if table == "reports_report"]
        assert reports
        for report in reports:
            pdf = lab.call("engineer", f"reports/{report['id']}/pdf/")
            assert hashlib.sha256(pdf).hexdigest() == report["sha256"]

        approved_here = {
            row["test_id"]
            for (table, _), row in before.items()
            if table == "labtests_revision" and row["approved_by_id"]
        }
        billed = lab.call("manager", "billing/?page_size=1000")["results"]
        assert {row["test"] for row in billed} == {
            test["id"]
            for test in tests
            if test["id"] in approved_here and test["status"] != "void" and not test.get("control")
        }
        if not any(table == "billing_charge" for table, _ in before):
            assert {row["amount"] for row in billed} == {None}

        waiting = next(test for test in listed.values() if test["status"] == "submitted")
        approved = lab.call("engineer", f"tests/{waiting['id']}/approve/", {"version": waiting["version"]})
        assert approved["reported"] == waiting["reported"]
        for project in lab.call("engineer", "projects/")["results"]:
            for route, asked in (("reports", {"template": "full"}), ("exports", {"format": "ags4"})):
                job = lab.finished(route, lab.call("engineer", f"{route}/", {"project": project["id"], **asked}))
                assert (job["status"], job["error"]) == ("done", "")
    finally:
        lab.stop()


def test_scripts_written_for_0_3_0_get_the_answers_that_it_gave(scratch, empty_database):
    lab = Lab(scratch, DATABASE_URL=empty_database)
    assert lab.run("restore", str(RELEASE)).returncode == 0
    try:
        lab.start()
        wait_until(lambda: rechecked(empty_database))
        printed = scripts.printed_against(lab)
    finally:
        lab.stop()
    recorded = scripts.recorded()
    for sample in recorded["mirror"]["samples"].values():  # IS 1498 now has this symbol in its own order
        if indian := sample["classification"].get("is1498"):
            indian.update(json.loads(json.dumps(indian).replace("SC-SM", "SM-SC")))
    if "curl" not in printed:
        del recorded["curl"]
    assert printed["work"]["test"]["reported"]["water_content_pct"] == "15.9"  # 4.4 g of water in 27.7 g of soil
    assert [path for path in scripts.departures(recorded, printed) if not REWORDED.fullmatch(path)] == []
