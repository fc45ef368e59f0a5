"""The import job: read the file, say what it holds, and store it unless this is a dry run."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import groupby, islice
from pathlib import PurePosixPath
from typing import Any

from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.core.files import read_file
from apps.core.jobs import JobError
from apps.domain.measures.standards import STANDARDS
from apps.projects.models import Project
from apps.projects.services import save_project
from apps.samples.services import lock_project

from ..findings import Findings, quoted
from ..models import Import
from . import chemistry
from .contents import LOCATION_HEADINGS, SAMPLE_HEADINGS, Contents, SampleKey
from .edition3 import CLASSIFICATION_HEADINGS, GROUPS_OF_3, modernise
from .groups import FORMS, GROUPS, SAMPLE_KEYS
from .merging import Merger
from .old_names import as_written
from .places import keyed_samples
from .positions import set_soundings_aside
from .reader import Document, Row, read, renamed
from .results import headings_read
from .schedules import SCHEDULE_HEADINGS
from .values import fields

_PROJECT = ("PROJ_ID", "PROJ_NAME", "PROJ_LOC", "PROJ_CLNT", "PROJ_CONT", "PROJ_ENG", "PROJ_MEMO")
_RESULTS = {*GROUPS, *(group.points.group for group in GROUPS.values() if group.points)}
_RESULTS |= {group.layers.group for group in GROUPS.values() if group.layers}
_WANTED = {"PROJ", "TRAN", "ABBR", "LOCA", "SAMP", "LBSG", "LBST", *_RESULTS, *GROUPS_OF_3}
_NO_DATA = {"UNIT", "TYPE", "DICT"}
_MOST_ABBREVIATIONS = 1000


def run_import(job: Import, progress: Callable[[int], None]) -> None:
    findings = Findings()
    document = read(read_file(job.file), _WANTED, findings)
    progress(15)
    if document.edition == 3:
        modernise(document, findings)
    _read_by_unit(document)
    _read_other_names(document)
    if document.edition == 3:
        findings.worded = as_written(document)
    set_aside = [] if job.soundings else set_soundings_aside(document, findings)
    contents = Contents(document, findings, cache(partial(_stored_keys, job, document)))
    if not (contents.locations or contents.samples or document.rows["PROJ"]):
        groups = ", ".join(dict.fromkeys(table.name for table in document.tables[:20]))
        raise JobError(f"The file has no row of a project, location, sample or result. Its groups are: {groups}.")
    progress(25)
    heading, unread = _heading(document, findings), _unread(document, contents, findings) + set_aside
    try:
        project = _project(job, document, heading, findings)
    except (InvalidError, ConflictError, ForbiddenError) as refusal:
        raise JobError(f"The project could not be saved: {refusal}") from None
    due = {
        row["LBSG_REF"]: fields(row, "LBSG", ["LBSG_DUE"], findings).get("LBSG_DUE", "")
        for row in document.rows["LBSG"]
    }
    merger = Merger(job, project, heading["producer"], due, findings)
    merger.merge(contents, lambda share: progress(25 + int(75 * share)))
    job.project = None if project._state.adding else project
    job.heading = heading | {"project_code": project.code, "unchanged": merger.unchanged, "changed": merger.changed}
    job.counts, job.changes, job.unread_groups, job.findings = merger.counts, merger.changes, unread, findings.as_list()


def _read_by_unit(document: Document) -> None:
    """Move a column to the heading that has its unit, as a swell in % where the dictionary has mm."""
    for child in (form.rows for form in FORMS if form.rows and form.rows.instead):
        for table in {id(row.table): row.table for row in document.rows[child.group]}.values():
            names = {old: new for old, new in child.instead.items() if table.unit(old) == child.added[new].unit}
            table.columns = renamed(table, names).columns


def _read_other_names(document: Document) -> None:
    for form in (form for form in FORMS if form.read_as):
        rows = document.rows[form.group] + (document.rows[form.rows.group] if form.rows else [])
        for table in {id(row.table): row.table for row in rows}.values():
            table.columns = renamed(table, form.read_as).columns


def _first(document: Document, *headings: str) -> str:
    found = (row[heading] for heading in headings for row in document.rows[heading[:4]][:1])
    return " ".join(next(filter(None, found), "").split())[:200]


def _heading(document: Document, findings: Findings) -> dict[str, Any]:
    for row in document.rows["PROJ"][1:]:
        findings.warn("several_projects", "PROJ has a further row. Everything goes into one project.", row.line)
    return {
        "edition": document.edition,
        "project_id": _first(document, "PROJ_ID"),
        "project_name": _first(document, "PROJ_NAME"),
        "client": _first(document, "PROJ_CLNT"),
        "producer": _first(document, "TRAN_PROD", "PROJ_PROD", "PROJ_CONT"),
        "date": _first(document, "TRAN_DATE", "PROJ_DATE"),
        "status": _first(document, "TRAN_STAT", "PROJ_STAT"),
    }


def _code(job: Import, document: Document) -> str:
    return (_first(document, "PROJ_ID") or PurePosixPath(job.name).stem or "AGS")[:40].strip()


def _known_project(job: Import, document: Document) -> Project | None:
    return job.project or Project.objects.filter(code=_code(job, document)).first()


def _stored_keys(job: Import, document: Document) -> set[SampleKey]:
    project = _known_project(job, document)
    return {key for key, _ in keyed_samples(project, project.locations.all())} if project else set()


def _project(job: Import, document: Document, heading: dict[str, Any], findings: Findings) -> Project:
    """Return the project, locked. A new one is given no client, as that would open it to the client's users."""
    code, project = _code(job, document), _known_project(job, document)
    if project:
        if not job.dry_run:
            lock_project(project.pk)
        project = Project.objects.get(pk=project.pk)
    else:
        stated = (row[f"{name}_XSTD"].lower() for name in GROUPS for row in document.rows[name][:1])
        standard = next((each for each in stated if each in STANDARDS), "bs")
        project = Project(code=code, name=heading["project_name"] or code, standard=standard)
        project.site = _first(document, "PROJ_LOC")
        findings.inform("new_project", f"No project has the code {quoted(code)}, so the file starts a new one.")
    known = project.external.get("ags", {})
    rows = document.rows["PROJ"]
    received = fields(rows[0], "PROJ", _PROJECT, findings) if rows else {}
    if "PROJ_ID" in known and known["PROJ_ID"] != received.get("PROJ_ID", known["PROJ_ID"]):
        message = (
            f"The file is of project {quoted(received['PROJ_ID'])}, and an earlier one of {quoted(known['PROJ_ID'])}."
        )
        findings.warn("other_project", message, rows[0].line)
        received = {}
    kept = {
        "ags": known | received,
        "abbreviations": project.external.get("abbreviations", {}) | _abbreviations(document),
    }
    if not job.dry_run and (project._state.adding or project.external | kept != project.external):
        save_project(project, actor=job.created_by, external=project.external | kept)
    return project


def _abbreviations(document: Document) -> dict[str, str]:
    """Return what the file's own codes mean, for an export to say again."""
    found: dict[str, str] = {}
    for row in document.rows["ABBR"]:
        heading = row["ABBR_HDNG"].lstrip("?").replace("HOLE", "LOCA").replace("GRAD", "GRAT")
        if heading[:4] in _WANTED and row["ABBR_DESC"] and len(found) < _MOST_ABBREVIATIONS:
            found[f"{heading[:9]} {row['ABBR_CODE'][:100]}"] = row["ABBR_DESC"][:200]
    return found | dict(islice(chemistry.meanings_in(document).items(), _MOST_ABBREVIATIONS))


def _marks(marks: Mapping[str, str]) -> str:
    return " and ".join(f"{heading} {text}" for heading, text in marks.items())


def _unread(document: Document, contents: Contents, findings: Findings) -> list[dict[str, Any]]:
    """List the groups that were not read, and tell of the filled columns that were not in those that were."""
    unread: dict[str, dict[str, Any]] = {}
    for table in document.tables:
        if table.name not in _WANTED | _NO_DATA or (table.name in GROUPS_OF_3 and document.edition == 4):
            count = document.row_counts[table.name]
            unread.setdefault(table.name, {"group": table.name, "rows": count, "line": table.line})
    if unread:
        findings.inform("unread_groups", f"These groups were not read: {', '.join(unread)}. The file is kept whole.")

    def read_only(name: str, wanted: str, others: list[Row]) -> None:
        if others:
            unread[name] = {"group": name, "rows": len(others), "line": others[0].table.line}
            findings.inform("unread_rows", f"{name}: Only rows with {wanted} were read.", others[0].table.line)

    for name, group in GROUPS.items():
        if group.marks and name != chemistry.GROUP:
            read_only(name, _marks(group.marks), [row for row in document.rows[name] if not group.holds(row)])
        if layers := group.layers:
            others = [row for row in contents.other_layers if row.table.name == layers.group]
            read_only(layers.group, f"{_marks(layers.marks)} that lie in a test of {name}", others)
    if document.edition == 3:
        read_only("ROCK", "a point load", document.rows["ROCK"])
    keys = {key for group in GROUPS.values() for key in group.keys}
    keys |= {group.points.numbered_by for group in GROUPS.values() if group.points}
    read_in = {name: {*headings_read(name), *keys} for name in _RESULTS} | {
        "LOCA": {*LOCATION_HEADINGS},
        "SAMP": {*SAMPLE_HEADINGS},
        "LBST": {*SCHEDULE_HEADINGS, "LBST_STAT", "LBST_DUE", "LBST_DONE"},
        "CLSS": {*CLASSIFICATION_HEADINGS, "SPEC_REF", "SPEC_DPTH"},
    }
    for name, headings in sorted(read_in.items()):
        for _, run in groupby(document.rows[name], lambda row: row.table.line):
            rows = list(run)
            table = rows[0].table
            skipped = [each for each in table.columns if each not in headings and each not in SAMPLE_KEYS]
            if (name == "CLSS" or table.name != "CLSS") and (
                filled := [heading for heading in skipped if any(row[heading] for row in rows)]
            ):
                findings.inform("unread_headings", f"{table.name}: Not read: {', '.join(filled)}.", table.line)
    return list(unread.values())
