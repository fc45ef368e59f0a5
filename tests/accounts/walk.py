"""Every route, and a laboratory full of what one client must not see."""

import re
from contextlib import suppress
from io import BytesIO
from itertools import product
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.db.models import UUIDField
from django.urls import URLResolver, get_resolver
from PIL import Image

from apps.accounts.models import User
from apps.attachments.services import attach, change_attachment
from apps.core.jobs.runner import execute, unfinished_jobs
from apps.exchange.formats import FORMATS
from apps.exchange.forms.services import create_form, request_form_import
from apps.exchange.services import request_import
from apps.labtests.models import LabTest
from apps.mail.models import MailSettings
from apps.notices.models import Delivery
from apps.projects.models import Client, Project
from apps.recordings.services import add_recording
from apps.reports.logo import save_logo
from apps.samples.models import Sample
from tests.reports.reading_back import text_of
from tests.support.quality import duplicate, mark, proficiency_round, reference_soil
from tests.support.story import CONE, proctor

SECRET = "Classified"
# Unapproved readings: a water content of 47.3 %, which no approved test has.
UNAPPROVED = {"trials": [{"tare_g": 10, "wet_g": 157.3, "dry_g": 110}]}
MARKS = re.compile(rf"{SECRET}|(?<![\d.:])(?:157\.3|47\.3|47\.2999)", re.IGNORECASE)
WORDS = {"kind": ["water_content"], "tool": ["classify"], "name": ["classify"], "format": ["csv", "xlsx"]}
WORDS |= {"subject": ["samples"], "file_type": ["csv"], "number": [1]}
WORDS |= {"link": ["mailed-link"], "address": ["client.md"]}
_PART = re.compile(r"\(\?P<(pk)>.*?\)|<(\w+):(\w+)>")


def routes(patterns=None, prefix="/"):
    for each in patterns or get_resolver().url_patterns:
        route = prefix + str(each.pattern).removeprefix("^").removesuffix("$")
        yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [(route, each.callback)]


def roles_of(view, method):
    """Return the roles that a route says may use it, or None if it states no rule."""
    if not (api := getattr(view, "cls", None)):
        return getattr(view, "roles", None)
    if hasattr(api, "read_roles") or hasattr(api, "write_roles"):
        return getattr(api, "read_roles" if method in ("get", "head", "options") else "write_roles", set())
    return None


def addresses(route, ids):
    """Yield the route with each of `ids`, or of the known words, in each of its places."""
    choices = [
        ids if pk or kind == "uuid" else WORDS.get(name, [User.objects.latest("pk").pk if kind == "int" else "x"])
        for pk, kind, name in _PART.findall(route)
    ]
    for values in product(*choices):
        yield _PART.sub("{}", route).format(*values)


def readable(reply):
    content = reply.getvalue()
    if content.startswith(b"%PDF"):
        return text_of(content)
    with suppress(BadZipFile), ZipFile(BytesIO(content)) as archive:
        content = b" ".join(map(archive.read, archive.namelist()))
    return f"{reply.headers} {content.decode(errors='replace')}"


def _stored():
    models = [model for model in apps.get_models() if isinstance(model._meta.pk, UUIDField)]
    return {str(pk) for model in models for pk in model.objects.values_list("pk", flat=True)}


def _finish_jobs():
    for job in unfinished_jobs():
        execute(job._meta.label, str(job.pk))


def _picture():
    photo = BytesIO()
    Image.new("RGB", (8, 8)).save(photo, "PNG")
    return photo.getvalue()


def _attach(day, record, name, *, shared):
    actor = day.engineer.user
    attachment = attach(to=record, name=f"{name}.png", content=_picture(), actor=actor)
    change_attachment(attachment_id=attachment.pk, actor=actor, shared=shared)


def _recorded(day):
    content = b"Travel (mm),Load (N)\n0,0\n1,60\n2,100\n3,80\n"
    recording = add_recording(name="frame.csv", content=content, actor=day.technician.user)
    rows = {"id": str(recording.pk), "columns": {"displacement_mm": "Travel (mm)", "load_n": "Load (N)"}}
    return {"specimens": [{"diameter_mm": 38, "height_mm": 76, "recording": rows}]}


def _control_tests(day, original):
    """Approve one of each sort in the client's own project, with results that the client must not see."""
    day.approve(duplicate(day, original, UNAPPROVED))
    soil, held = reference_soil(day, SECRET), proficiency_round(day)
    water = {"result": "water_content_pct", "deviation": 1}
    day.engineer(201, "post", "assigned-values/", soil=soil, kind="water_content", standard="astm", value=20, **water)
    day.approve(mark(day.technician, day.draft(readings=UNAPPROVED), "reference", soil=soil))
    scored = day.approve(mark(day.technician, day.draft(readings=UNAPPROVED), "proficiency", round=held))
    day.engineer(201, "post", "proficiency-scores/", test=scored["id"], assigned=20, **water)


def fill(day):
    """Return the ids of the records that the day's client may see, and of those hidden from them."""
    day.share_with_client()
    save_logo(_picture(), actor=day.manager.user)
    own = day.project["id"]
    amended, curve = day.approve(day.draft()), day.approve(day.draft("proctor", proctor(2.0)))
    day.approve(day.draft("sand_cone", CONE, assignee=str(day.manager.user.pk)))
    day.approve(day.draft("unconfined", _recorded(day)))
    day.engineer(201, "post", "locations/", project=own, name="BH1")
    day.engineer(201, "post", "specifications/", project=own, material="Fill", rules={"least_compaction_pct": "95"})
    MailSettings(pk=1, site_address="https://lab.example.org").save()
    reader = {"name": SECRET, "address": "site@example.org"}
    day.engineer(200, "patch", f"projects/{own}/distribution/", recipients=[reader], send_as="link")
    day.engineer(202, "post", "reports/", tests=[curve["id"]])
    _finish_jobs()
    Delivery.objects.update(link=WORDS["link"][0])
    day.technician.edit(day.engineer.step(amended, "amend", reason=SECRET), readings=UNAPPROVED, remarks=SECRET)
    day.sample = day.technician(201, "post", "samples/", project=own, reference="Untested as yet")
    _attach(day, LabTest.objects.get(pk=curve["id"]), "Curve", shared=True)
    shown = _stored()

    User.objects.filter(role="manager").update(first_name=SECRET)
    draft = day.draft(readings=UNAPPROVED, remarks=SECRET)
    _control_tests(day, amended)
    day.technician.step(day.draft("sand_cone", CONE, remarks=SECRET, lift=SECRET), "submit")
    day.engineer(202, "post", "reports/", tests=[draft["id"]])
    _attach(day, LabTest.objects.get(pk=draft["id"]), SECRET, shared=True)
    _attach(day, LabTest.objects.get(pk=curve["id"]), SECRET, shared=False)
    day.engineer(202, "post", "exports/", project=own, format="ags4")
    request_import(actor=day.engineer.user, name=SECRET, content=b"x", project=Project.objects.get(pk=own))
    sheet, project = f"{SECRET},47.3".encode(), Project.objects.get(pk=own)
    cells = {"trials.water_content_pct": "B1"}
    create_form(actor=day.engineer.user, kind="water_content", name=SECRET, cells=cells, content=sheet)
    request_form_import(actor=day.engineer.user, project=project, files=[(SECRET, sheet)], dry_run=True)
    add_recording(name=SECRET, content=f"{SECRET},Load\n0,0\n1,2\n".encode(), actor=day.engineer.user)
    day.manager(201, "post", "definitions/", name=SECRET, results=[{"label": SECRET}])
    item = day.engineer(201, "post", "equipment/", type="tin", code=SECRET)["id"]
    day.engineer(201, "post", "calibrations/", item=item, calibrated_on="2020-01-01", values={"mass_g": 10})

    rival = Client.objects.create(name=SECRET)
    other = day.engineer(201, "post", "projects/", code=SECRET, name=SECRET, standard="astm", client=rival.pk)["id"]
    place = day.engineer(201, "post", "locations/", project=other, name=SECRET)["id"]
    day.engineer(201, "post", "specifications/", project=other, material=SECRET, rules={"least_compaction_pct": "95"})
    day.sample = day.technician(201, "post", "samples/", project=other, location=place, reference=SECRET)
    _attach(day, Sample.objects.get(reference=SECRET), SECRET, shared=True)
    day.engineer(202, "post", "reports/", tests=[day.approve(day.draft(readings=UNAPPROVED))["id"]])
    _finish_jobs()
    hidden = _stored() - shown - {str(day.client.user.tokens.get().pk)}

    for name in FORMATS:
        day.client(202, "post", "exports/", project=own, format=name)
    _finish_jobs()
    tokens = {str(pk) for pk in User.objects.values_list("tokens", flat=True)}
    return sorted(_stored() - hidden - tokens), sorted(hidden)
