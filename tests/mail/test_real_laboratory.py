"""Mail from a real laboratory's processes, one of which is killed."""

import psycopg
from psycopg.conninfo import make_conninfo

from geolab.launch.postgres import Server
from tests.support.lab import Lab, running, scratch_folder, wait_until
from tests.support.smtp import Inbox
from tests.support.story import TIN

STAFF = """
from apps.accounts.services import create_token, create_user
for role in ("technician", "engineer"):
    print(create_token(user=create_user(username=role, role=role, password=None, actor=None), name="test")[1])
"""


def issue(lab, sample):
    test = lab.call("technician", "tests/", {"sample": sample, "kind": "water_content", "readings": TIN})
    for user, step in (("technician", "submit"), ("engineer", "approve")):
        test = lab.call(user, f"tests/{test['id']}/{step}/", {"version": test["version"]})
    report = lab.finished("reports", lab.call("engineer", "reports/", {"tests": [test["id"]]}))
    assert report["state"] == "issued"
    return report


def test_a_report_arrives_once_although_its_worker_is_killed_before_sending():
    inbox = Inbox()
    server = {"HOST": "127.0.0.1", "PORT": inbox.port, "SECURITY": "none"}
    settings = {f"GEOLAB_SMTP_{name}": value for name, value in server.items()}
    settings |= {"GEOLAB_MAIL_FROM": "lab@example.org", "GEOLAB_WEB_PROCESSES": 1}
    with inbox.serving(), running("serve", **settings) as lab, scratch_folder() as elsewhere:
        tokens = lab.run("manage", "shell", "--no-imports", "-c", STAFF).stdout.split()
        lab.tokens = dict(zip(("technician", "engineer"), tokens, strict=True))
        project = lab.call("engineer", "projects/", {"code": "P1", "name": "Dam", "standard": "astm"})["id"]
        sample = lab.call("technician", "samples/", {"project": project, "reference": "B1"})["id"]
        listed = {"recipients": [{"address": "site@example.org"}]}
        lab.call("engineer", f"projects/{project}/distribution/", listed, method="PATCH")

        inbox.hangs_at = "RCPT"
        first = issue(lab, sample)
        wait_until(lambda: inbox.offered)
        second = issue(lab, sample)  # by the same worker, while the server hangs
        for worker in lab.parts("small"):
            worker.kill()
        assert lab.run("backup", str(elsewhere / "lab.zip")).returncode == 0
        assert inbox.messages == []
        inbox.hangs_at = ""

        def statuses(report):
            return [each["status"] for each in lab.call("engineer", f"reports/{report['id']}/deliveries/")["results"]]

        wait_until(lambda: statuses(first) == statuses(second) == ["sent"])
        arrived = [pdf.get_content() for message in inbox.messages for pdf in message.iter_attachments()]
        assert sorted(arrived) == sorted(lab.call("engineer", f"reports/{each['id']}/pdf/") for each in (first, second))

        # Both still wait in the backup, and a laboratory restored from it must not send them again.
        url = Server(lab.data).start()
        with psycopg.connect(url, autocommit=True) as database:
            database.execute("CREATE DATABASE copy")
        copy = make_conninfo(url, dbname="copy")
        restored = Lab(elsewhere, DATABASE_URL=copy).run("restore", str(elsewhere / "lab.zip"))
        assert restored.returncode == 0, restored.stderr
        with psycopg.connect(copy) as database:
            held = database.execute("SELECT status, answer LIKE '%restored%' FROM mail_mail").fetchall()
        assert held == [("failed", True)] * 2
