"""Writing small AGS files, running import and export jobs, and checking what comes out."""

import csv
import io
import os
from pathlib import Path

from apps.core.files import read_file
from apps.core.jobs.runner import execute
from apps.exchange.services import request_export, request_import
from apps.projects.models import Project

KEYS = "LOCA_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE,SAMP_ID"
AT = "BH1,1.50,007,B,"


def group(name, headings, *rows, units=None):
    """Write a group of edition 4 from rows of plain CSV."""
    names = headings.split(",")
    lines = [["GROUP", name], ["HEADING", *names], ["UNIT", *((units or {}).get(each, "") for each in names)]]
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(lines + [["DATA", *row] for row in csv.reader(rows)])
    return text.getvalue() + "\r\n"


def group_of_3(name, headings, *rows):
    """Write a group of edition 3 from rows of plain CSV."""
    text = io.StringIO()
    lines = [[f"**{name}"], [f"*{each}" for each in headings.split(",")], *csv.reader(rows)]
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(lines)
    return text.getvalue() + "\r\n"


def results(name, headings, *rows, units=None):
    """Write a group whose rows are all of the one sample."""
    return group(name, f"{KEYS},{headings}", *(f"{AT},{row}" for row in rows), units=units)


def file(*groups, sample="Firm brown CLAY,Bag split"):
    start = group("PROJ", "PROJ_ID,PROJ_NAME", "J42,Bypass") + group("LOCA", "LOCA_ID,LOCA_GL", "BH1,12.30")
    return (start + results("SAMP", "SAMP_DESC,SAMP_REM", sample) + "".join(groups)).encode()


def finish(job):
    execute(job._meta.label, str(job.pk))
    job.refresh_from_db()
    return job


def imported(user, content, project=None, *, status="done", **options):
    job = finish(request_import(actor=user, name="site.ags", content=content, project=project, **options))
    assert job.status == status, job.error
    return job


def exported(user, project, format="ags4"):
    job = finish(request_export(actor=user, project=project.pk, format=format))
    assert job.status == "done", job.error
    return read_file(job.file), job.findings


def lines_of(job, code):
    return sorted(line for each in job.findings if each["code"] == code for line in each["lines"])


def format_errors(content, folder):
    from python_ags4 import AGS4

    assert content.isascii()
    (path := folder / "export.ags").write_bytes(content)
    found = AGS4.check_file(str(path))
    return {rule: faults[:3] for rule, faults in found.items() if rule.startswith(("AGS Format", "Validator"))}


def diggs_errors(content, folder):
    from pydiggs import validator

    (path := folder / "export.xml").write_bytes(content)
    check = validator(str(path), output_log=False)
    steps = {
        check.schema_check: "schema_validation_log",
        check.dictionary_check: "dictionary_validation_log",
        check.context_check: "context_validation_log",
        check.schematron_check: "schematron_validation_log",
    }
    return [str(getattr(check, log))[:3000] for step, log in steps.items() if not step()]


def empty_project(code="EMPTY"):
    return Project.objects.create(code=code, name="Empty", standard="astm")


def figures_in(project):
    """Return every sample's place and class, with the results of its tests in order."""
    found = []
    for sample in project.samples.select_related("location").prefetch_related("tests"):
        tests = sorted((each for each in sample.tests.all() if each.standing_id), key=lambda t: (t.kind, t.created_at))
        said = [(each.kind, each.standard, each.calculated["results"], each.calculated["reported"]) for each in tests]
        place = str(sample.location), sample.depth_top_m or 0, sample.reference, sample.type
        found.append((place, sample.external["ags"]["SAMP_ID"], said, sample.approved_summary["classification"]))
    return sorted(found, key=lambda each: each[:2])


def real_files():
    folder = os.environ.get("GEOLAB_REAL_DATA")
    return sorted(Path(folder).glob("ags[34]/*")) if folder else []
