"""How quickly many workbooks are imported by a taught form: `python -m benchmarks.forms [COUNT]`.

Each workbook has a sieve test, both Atterberg limits and a sheet of 300 tins' tares, and names a new sample.
"""

import logging
import os
import resource
import sys
from random import Random

import django

from geolab.launch.postgres import embedded
from tests.support import messy_forms as messy
from tests.support.lab import scratch_folder
from tests.support.workbooks import xlsx, zipped

from .ags import timed

WORKBOOKS, MOST_SECONDS, MOST_MB = 500, 60, 500


def workbook(number: int) -> tuple[bytes, dict[str, object]]:
    """Return a workbook, and the `cells` that would teach it."""
    random = Random(number)
    sieve, limits = messy.sieve(random, random.randint(0, 6)), messy.limits_down(random, random.randint(0, 1))
    sieve[1][1] = messy.Value("@sample", f"S-{number}")
    tares = [["Tin", "Tare"], *([f"T{n}", 10 + n / 100] for n in range(300))]
    further = {name: f"Limits!{at}" for name, at in messy.cells_of(limits).items() if name != "@sample"}
    d60 = next(n for n, row in enumerate(sieve, 1) if row[:1] == ["D60"])
    cells = messy.cells_of(sieve) | {"results.d60_mm": f"B{d60}", "more": [{"kind": "atterberg", "cells": further}]}
    return xlsx({"Sieve": messy.written(sieve), "Limits": messy.written(limits), "Tins": tares}), cells


def measure(count: int) -> bool:
    from django.core.management import call_command

    from apps.accounts.models import User
    from apps.core.jobs.runner import execute
    from apps.exchange.forms.models import FormImport
    from apps.exchange.forms.services import create_form, request_form_import
    from apps.projects.models import Project

    call_command("migrate", verbosity=0)
    user = User.objects.create(username="engineer", role="engineer")
    project = Project.objects.create(code="P1", name="Ten years", standard="astm")
    for build, kind in messy.FORMS[2:]:  # the laboratory's other forms, against which each file is tried too
        rows = build(Random(0), 0)
        content = xlsx({"Form": messy.written(rows)})
        create_form(actor=user, kind=kind, name=build.__name__, cells=messy.cells_of(rows), content=content)
    content, cells = workbook(0)
    create_form(actor=user, kind="sieve", name="Classification", cells=cells, content=content)
    archive = zipped({f"{number}.xlsx": workbook(number)[0] for number in range(count)})

    def imported(dry_run: bool) -> dict[str, int]:
        files = [("all.zip", archive)]
        job = request_form_import(actor=user, project=project, files=files, dry_run=dry_run, add_samples=True)
        execute(job._meta.label, str(job.pk))
        counts: dict[str, int] = FormImport.objects.get(pk=job.pk).counts
        return counts

    print(f"{count} workbooks in a ZIP of {len(archive) / 1e6:.1f} MB (targets at 500: {MOST_SECONDS} s, {MOST_MB} MB)")
    timed("Preview them", lambda: imported(True))
    seconds, counts = timed("Import them", lambda: imported(False))
    _, again = timed("Import them again", lambda: imported(False))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"  {counts}\n  The process peaked at {peak_mb:.0f} MB")
    assert (counts["tests"], again["unchanged"]) == (2 * count, count)
    return seconds <= MOST_SECONDS * max(1, count / WORKBOOKS) and peak_mb <= MOST_MB


def main() -> None:
    with scratch_folder() as folder, embedded(folder) as url:
        os.environ.pop("REDIS_URL", None)
        logging.disable(logging.WARNING)  # there is no queue: the jobs run in this process
        os.environ.update(DATABASE_URL=url, GEOLAB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="geolab.settings")
        django.setup()
        met = measure(int(sys.argv[1]) if sys.argv[1:] else WORKBOOKS)
    sys.exit(0 if met else "A target was missed.")


if __name__ == "__main__":
    main()
