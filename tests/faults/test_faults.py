"""Parts of a running laboratory fail. What was acknowledged stays, and each job ends once."""

import signal
import threading
from contextlib import contextmanager, suppress
from http.client import HTTPException
from urllib.error import HTTPError

import psutil
import psycopg
import pytest
import redis

from geolab.launch.postgres import Server
from tests.support.lab import Redis, running, wait_until

SAMPLES = 40


@pytest.fixture(scope="module")
def broker():
    with Redis() as server:
        yield server


@pytest.fixture(scope="module")
def lab(broker):
    with running(REDIS_URL=broker.url) as started:
        for user in ("technician", "engineer"):
            started.token(user)
        yield started
        log = started.log.read_text()
        secrets = [(started.data / name).read_text() for name in ("secret-key", "database-password")]
        assert not [secret for secret in (*secrets, *started.tokens.values()) if secret in log]


def database(lab, **options):
    return psycopg.connect(Server(lab.data).start(), **options)


def value(lab, query, *parameters):
    with database(lab) as connection:
        return connection.execute(query, parameters).fetchone()[0]


def kill(processes):
    assert processes
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@contextmanager
def held_at(lab, table, mode="SHARE"):
    """Stop whoever needs `table` half way through their work. Yields a way to wait until someone is stopped."""
    with database(lab) as holder:
        holder.execute(f"LOCK TABLE {table} IN {mode} MODE")
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = %s::regclass"
        yield lambda: wait_until(lambda: value(lab, waiting, table))


def ags_file(code):
    keys = '"LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID"'
    rows = [f'"DATA","BH1","{depth}.00","{depth}","B",""' for depth in range(SAMPLES)]
    lines = ['"GROUP","PROJ"', '"HEADING","PROJ_ID"', f'"DATA","{code}"', ""]
    lines += ['"GROUP","LOCA"', '"HEADING","LOCA_ID"', '"DATA","BH1"', ""]
    lines += ['"GROUP","SAMP"', f'"HEADING",{keys}', '"UNIT","","m","","",""', *rows, ""]
    lines += ['"GROUP","LNMC"', f'"HEADING",{keys},"LNMC_MC"', '"UNIT","","m","","","","%"']
    return "\r\n".join([*lines, *(f'{row},"21"' for row in rows), ""]).encode()


def imported(lab, code):
    """Return how many samples and tests a project holds."""
    count = "SELECT count(*) FROM {} JOIN projects_project p ON p.id = project_id WHERE code = %s"
    return [value(lab, count.format(table), code) for table in ("samples_sample", "labtests_labtest")]


def ask_for_report(lab):
    test = lab.call("engineer", "tests/?status=approved&kind=proctor")["results"][0]
    return lab.call("engineer", "reports/", {"tests": [test["id"]]})


def assert_built(lab, report):
    assert lab.finished("reports", report)["status"] == "done"
    assert lab.call("engineer", f"reports/{report['id']}/pdf/").startswith(b"%PDF")


def attempts(lab, table, job):
    return value(lab, f"SELECT attempts FROM {table} WHERE id = %s", job["id"])


class Typist(threading.Thread):
    """Saves one new water content after another, and keeps those that the server acknowledged."""

    def __init__(self, lab):
        super().__init__()
        self.lab, self.saved, self.refusals, self.done = lab, {}, [], threading.Event()
        self.sample = lab.call("technician", "samples/")["results"][0]["id"]

    def run(self):
        for number in range(1500):
            if self.done.wait(0.05):
                return
            readings = {"trials": [{"tare_g": 20, "wet_g": 70 + number / 100, "dry_g": 60}]}
            try:
                body = {"sample": self.sample, "kind": "water_content", "readings": readings}
                self.saved[self.lab.call("technician", "tests/", body)["id"]] = 70 + number / 100
            except HTTPError as refusal:
                with refusal:
                    self.refusals.append(refusal.code)
            except (OSError, HTTPException):
                self.refusals.append(None)

    def saves(self, count):
        before = len(self.saved)
        wait_until(lambda: len(self.saved) >= before + count)


@contextmanager
def typing(lab):
    """Keep saving before, during and after a fault. Afterwards each acknowledged reading must be there."""
    typist = Typist(lab)
    typist.start()
    try:
        typist.saves(3)
        yield typist
        typist.saves(3)
    finally:
        typist.done.set()
        typist.join()
    assert set(typist.refusals) <= {None, 503}
    for test, wet_g in typist.saved.items():
        assert lab.call("technician", f"tests/{test}/")["readings"]["trials"][0]["wet_g"] == wet_g


def test_a_worker_killed_in_a_report_builds_it_once_afterwards(lab):
    with held_at(lab, "labtests_change", "ACCESS EXCLUSIVE") as until_held:
        project = lab.call("engineer", "projects/")["results"][0]
        report = lab.call("engineer", "reports/", {"project": project["id"], "template": "summary"})
        until_held()
        kill(lab.parts("worker"))
    assert_built(lab, report)
    assert attempts(lab, "reports_report", report) == 2


def test_a_worker_killed_in_an_import_leaves_nothing_and_then_imports_once(lab):
    with held_at(lab, "labtests_labtest") as until_held:
        job = lab.call("engineer", "imports/", file=ags_file("KILLED"))
        until_held()
        kill(lab.parts("worker"))
        assert imported(lab, "KILLED") == [0, 0]
    assert lab.finished("imports", job)["status"] == "done"
    assert attempts(lab, "exchange_import", job) == 2
    assert imported(lab, "KILLED") == [SAMPLES, SAMPLES]


def test_a_job_outlives_an_emptied_redis(lab, broker):
    wait_until(lambda: len(lab.parts("worker")) >= 2)
    workers = lab.parts("worker")
    with redis.Redis(port=broker.port) as queue:
        for worker in workers:
            worker.suspend()
        try:
            queue.client_kill_filter(_type="normal")  # or a waiting worker is handed the message at once
            report = ask_for_report(lab)
            wait_until(lambda: queue.llen("small"))
            queue.flushall()
        finally:
            for worker in workers:
                worker.resume()
    assert_built(lab, report)
    assert attempts(lab, "reports_report", report) == 1


def test_readings_are_saved_and_jobs_finish_while_redis_is_down(lab, broker):
    with typing(lab) as typist:
        broker.stop()
        try:
            assert_built(lab, ask_for_report(lab))
            typist.saves(3)
        finally:
            broker.start()
    assert typist.refusals == []
    assert_built(lab, ask_for_report(lab))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["stopped", "killed"])
def test_postgresql_restarts_under_saves_and_an_import(lab, how):
    code = f"RESTART-{how}"
    server = psutil.Process(int((lab.data / "postgres/data/postmaster.pid").read_text().split()[0]))
    with typing(lab), suppress(psycopg.OperationalError), held_at(lab, "labtests_revision") as until_held:
        job = lab.call("engineer", "imports/", file=ags_file(code))
        until_held()
        server.send_signal(how)
        wait_until(lambda: not server.is_running() or server.status() == psutil.STATUS_ZOMBIE)
    assert lab.finished("imports", job)["status"] == "done"
    assert imported(lab, code) == [SAMPLES, SAMPLES]


def test_the_web_server_is_killed_during_saves(lab):
    with typing(lab) as typist:
        kill(lab.parts("web"))
        wait_until(lambda: typist.refusals)


def test_an_unwritable_file_store_fails_files_with_the_cause_and_spares_readings(lab):
    store, aside = lab.data / "files", lab.data / "aside"
    with typing(lab) as typist:
        store.rename(aside)
        store.touch()  # permissions would not stop root
        try:
            report = lab.finished("reports", ask_for_report(lab))
            with pytest.raises(HTTPError) as refusal:
                lab.call("engineer", "imports/", file=ags_file("NO-STORE"))
            typist.saves(3)
        finally:
            store.unlink()
            aside.rename(store)
    assert (report["status"], "file store cannot be used" in report["error"]) == ("failed", True)
    with refusal.value as reply:
        assert (reply.code, b"file store cannot be used" in reply.read()) == (503, True)
    assert (typist.refusals, imported(lab, "NO-STORE")) == ([], [0, 0])
    assert_built(lab, ask_for_report(lab))


def test_the_whole_demo_is_killed_with_jobs_queued():
    with running() as lab:
        lab.token("engineer")
        for worker in lab.parts("worker"):
            worker.suspend()
        reports = [ask_for_report(lab) for _ in range(2)]
        job = lab.call("engineer", "imports/", file=ags_file("QUEUED"))
        assert lab.call("engineer", f"imports/{job['id']}/")["status"] == "queued"
        lab.stop(signal.SIGKILL)
        lab.start()
        for report in reports:
            assert_built(lab, report)
            assert attempts(lab, "reports_report", report) == 1
        assert lab.finished("imports", job)["status"] == "done"
        assert imported(lab, "QUEUED") == [SAMPLES, SAMPLES]
        wait_until(lambda: not list((lab.data / "queue").iterdir()))  # the workers do read the built-in queue
