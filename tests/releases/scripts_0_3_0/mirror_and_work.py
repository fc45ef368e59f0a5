"""Mirrors a laboratory by REST as the manual of 0.3.0 says to, does a day's work in it, and prints both as JSON."""

import hashlib
import json
import os
import time

import requests

API = f"{os.environ['GEOLAB']}/api/v1/"
AGS = (
    '"GROUP","PROJ"\r\n"HEADING","PROJ_ID","PROJ_NAME"\r\n"UNIT","",""\r\n"TYPE","ID","X"\r\n"DATA","AGS1","Bypass"\r\n\r\n'
    '"GROUP","LLPL"\r\n"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","LLPL_LL","LLPL_PL"\r\n'
    '"UNIT","","m","","","%","%"\r\n"TYPE","ID","2DP","X","PA","0DP","X"\r\n"DATA","BH1","1.00","1","B","45","20"\r\n'
)


def send(role, method, path, status=200, key=None, **options):
    headers = {"Authorization": f"Bearer {os.environ[role]}"} | ({"Idempotency-Key": key} if key else {})
    reply = requests.request(method, path if "://" in path else API + path, headers=headers, timeout=60, **options)
    assert reply.status_code == status, (path, reply.status_code, reply.text)
    return reply.json() if "json" in reply.headers["Content-Type"] else reply.content


def get(path):
    return send("TOKEN", "GET", path)


def every(path):
    rows = []
    while path:
        page = get(path)
        rows, path = rows + page["results"], page["next"]
    return rows


def finished(route, job):
    for _ in range(600):
        if (job := get(f"{route}/{job['id']}/"))["status"] not in ("queued", "running"):
            break
        time.sleep(0.2)
    assert job["status"] == "done", job
    return job


def pick(record, names):
    return {name: record[name] for name in names.split()}


def mirror():
    held = {}
    for route in ("projects", "locations", "samples", "tests"):
        held[route] = {row["id"]: row for row in every(f"{route}/?updated_since=1970-01-01T00:00:00Z&page_size=50")}
    for route in ("users", "clients", "specifications", "equipment", "calibrations", "attachments", "reports"):
        held[route] = {row["id"]: row for row in every(f"{route}/")}
    held["history"] = {key: every(f"tests/{key}/history/") for key in held["tests"]}
    held["pdfs"] = {key: hashlib.sha256(get(f"reports/{key}/pdf/")).hexdigest() for key in held["reports"]}
    filters = ("tests/?liquid_limit__gt=40", "tests/?verdict=fail", "tests/?stale=true", "samples/?uscs=CL")
    held["found"] = {path: sorted(row["id"] for row in every(path)) for path in filters}
    return held


def work():
    project = send("TOKEN", "POST", "projects/", 201, json={"code": "REST", "name": "Scripted", "standard": "aashto"})
    rules = {"limits": [{"result": "water_content_pct", "most": "16"}]}
    send("TOKEN", "POST", "specifications/", 201, json={"project": project["id"], "material": "Fill", "rules": rules})
    body = {"project": project["id"], "reference": "007", "material": "Fill"}
    sample, again = (send("TECHNICIAN", "POST", "samples/", 201, key="once", json=body) for _ in range(2))
    assert sample == again

    test = send("TECHNICIAN", "POST", "tests/", 201, json={"sample": sample["id"], "kind": "water_content"})
    path = f"tests/{test['id']}/"
    edit = {"version": test["version"], "readings": {"trials": [{"tare_g": 30.5, "wet_g": "62.6 g", "dry_g": 58.2}]}}
    test = send("TECHNICIAN", "PATCH", path, json=edit)
    refusals = [send("TECHNICIAN", "PATCH", path, 409, json=edit | {"remarks": "Late"})]
    test = send("TECHNICIAN", "POST", f"{path}submit/", json={"version": test["version"]})
    refusals.append(send("TECHNICIAN", "POST", f"{path}approve/", 403, json={"version": test["version"]}))
    test = send("TOKEN", "POST", f"{path}approve/", json={"version": test["version"]})
    swapped = {"standard": "astm", "readings": {"trials": [{"tare_g": 20, "wet_g": 30, "dry_g": 32}]}}
    refusals.append(send("TOKEN", "POST", "calculate/water_content/", 400, json=swapped))

    report = finished("reports", send("TOKEN", "POST", "reports/", 202, json={"tests": [test["id"]]}))
    assert hashlib.sha256(get(f"reports/{report['id']}/pdf/")).hexdigest() == report["sha256"]
    export = finished(
        "exports", send("TOKEN", "POST", "exports/", 202, json={"project": project["id"], "format": "ags4"})
    )
    assert b'"GROUP","LNMC"' in get(f"exports/{export['id']}/file/")
    preview = finished("imports", send("TOKEN", "POST", "imports/", 202, data={"dry_run": "true"}, files={"file": AGS}))
    imported = finished("imports", send("TOKEN", "POST", f"imports/{preview['id']}/confirm/", 202))
    sieves = "Sieve (mm),Rest\n4.75,0.025\n0.075,0.1\n"
    corrections = {"columns": '{"Rest": "sieves.retained_g"}', "units": '{"Rest": "kg"}'}
    return {
        "test": pick(test, "status version readings typed_readings results reported verdict"),
        "history": [pick(entry, "who via action") for entry in every(f"{path}history/")],
        "refusals": [pick(each["errors"][0], "attr code") for each in refusals],
        "report": pick(report, "state template draft"),
        "imported": pick(imported, "counts"),
        "read": send("TOKEN", "POST", "read/sieve/", data=corrections, files={"file": sieves})["readings"],
    }


print(json.dumps({"mirror": mirror(), "work": work()}))
