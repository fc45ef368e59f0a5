"""The job that every installation must be able to do."""

from io import BytesIO

from pypdf import PdfReader

NAME = 'Müller #bold[x] <b>3" cut</b> $1'


def main_workflow(lab):
    """From a tin's masses to an approved PDF: 4.4 g of water in 27.7 g of soil is 15.9 %."""
    project = lab.call("engineer", "projects/", {"code": "E2E", "name": NAME, "standard": "aashto"})
    sample = lab.call("technician", "samples/", {"project": project["id"], "reference": "007"})
    readings = {"trials": [{"tare_g": 30.5, "wet_g": 62.6, "dry_g": 58.2}]}
    test = lab.call("technician", "tests/", {"sample": sample["id"], "kind": "water_content", "readings": readings})
    for user, step in (("technician", "submit"), ("engineer", "approve")):
        test = lab.call(user, f"tests/{test['id']}/{step}/", {"version": test["version"]})
    report = lab.finished("reports", lab.call("engineer", "reports/", {"tests": [test["id"]]}))
    path = f"reports/{report['id']}/"
    text = " ".join(PdfReader(BytesIO(lab.call("engineer", f"{path}pdf/"))).pages[0].extract_text().split())
    assert "15.9" in text
    assert NAME in text
    assert "DRAFT" not in text
    return test
