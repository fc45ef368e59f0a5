"""How quickly AGS files are imported: `python -m benchmarks.ags [FILE]`.

Without FILE, of edition 4, it makes up 1 MB that is all results: about five times those of a real file of that size.
"""

import logging
import os
import re
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import django

from geolab.launch.postgres import embedded
from tests.support.lab import scratch_folder

TIMES = 10


def multiplied(content: bytes) -> bytes:
    """Return the file with each location, and all that belongs to it, there ten times."""
    lines, at_location = [], False
    for line in content.splitlines(keepends=True):
        if line.startswith(b'"HEADING"'):
            at_location = line.startswith(b'"HEADING","LOCA_ID"')
        copies = range(1, TIMES) if at_location and line.startswith(b'"DATA"') else ()
        lines += [line, *(re.sub(b'^"DATA","', b'"DATA","%d/' % copy, line) for copy in copies)]
    return b"".join(lines)


def timed(what: str, work: Callable[[], Any]) -> tuple[float, Any]:
    began, cpu = time.perf_counter(), time.process_time()
    result = work()
    took = time.perf_counter() - began
    print(f"{what:<44}{took:7.2f} s, of which {time.process_time() - cpu:.2f} s in Python")
    return took, result


def measure(folder: Path) -> None:
    from django.core.management import call_command

    from apps.accounts.models import User
    from geolab.demo.outside import ags_file
    from tests.support.ags import empty_project, exported, imported

    call_command("migrate", verbosity=0)
    engineer = User.objects.create(username="engineer", role="engineer")
    content = Path(sys.argv[1]).read_bytes() if sys.argv[1:] else ags_file(holes=250)
    large = multiplied(content)
    megabytes = len(content) / 1e6
    timed(f"Import {megabytes:.2f} MB, a worker's first", partial(imported, engineer, content, empty_project("A")))
    once, job = timed(f"Import {megabytes:.2f} MB", partial(imported, engineer, content, empty_project("B")))
    print(f"  {job.counts}")
    timed("Import it again", partial(imported, engineer, content, job.project))
    for format in ("ags4", "diggs"):
        timed(f"Export it as {format}", partial(exported, engineer, job.project, format))
    tenfold, _ = timed(f"Import {len(large) / 1e6:.2f} MB", partial(imported, engineer, large, empty_project("C")))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"  {len(large) / len(content):.1f} times the size took {tenfold / once:.1f} times as long")
    print(f"  The process peaked at {peak_mb:.0f} MB")

    from python_ags4 import AGS4

    (path := folder / "file.ags").write_bytes(content)
    timed(f"python-ags4 reads {megabytes:.2f} MB", partial(AGS4.AGS4_to_dataframe, path))
    timed(f"python-ags4 checks {megabytes:.2f} MB", partial(AGS4.check_file, path))


def main() -> None:
    with scratch_folder() as folder, embedded(folder) as url:
        os.environ.pop("REDIS_URL", None)
        logging.disable(logging.WARNING)  # there is no queue: the jobs run in this process
        os.environ.update(DATABASE_URL=url, GEOLAB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="geolab.settings")
        django.setup()
        measure(folder)


if __name__ == "__main__":
    main()
