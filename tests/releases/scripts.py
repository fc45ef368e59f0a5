"""Running the REST scripts that were written for 0.3.0, against the backup of its demo.

The scripts in `scripts_0_3_0/` are never edited. Two are the examples of that release's manual. `printed.json.gz` is
what they printed under 0.3.0 itself, as recorded by `python -m tests.releases.scripts CHECKOUT_OF_0.3.0`.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.deployment.commands import RELEASE
from tests.support.lab import Lab, scratch_folder

FOLDER = Path(__file__).with_name("scripts_0_3_0")
RECORD = FOLDER / "printed.json.gz"


def printed_against(lab):
    given = {"GEOLAB": lab.url, "TOKEN": lab.token("engineer"), "TECHNICIAN": lab.token("technician")}

    def run(*command):
        environment = os.environ | given | {"no_proxy": "127.0.0.1"}
        done = subprocess.run(command, cwd=FOLDER, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    printed = {"pandas": run(sys.executable, "manual_pandas.py")}
    if shutil.which("sh") and shutil.which("curl"):
        answers = run("sh", "-e", "manual_curl.sh")
        calculation, end = json.JSONDecoder().raw_decode(answers)
        printed["curl"] = [calculation, json.loads(answers[end:])]
    return printed | json.loads(run(sys.executable, "mirror_and_work.py"))


def recorded():
    return json.loads(gzip.decompress(RECORD.read_bytes()))


def departures(was, now, path=""):
    """Yield the path of each value that has changed or gone. A later release may add keys."""
    if isinstance(was, dict) and isinstance(now, dict):
        for key, value in was.items():
            yield from departures(value, now[key], f"{path}/{key}") if key in now else [f"{path}/{key}"]
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        for index, pair in enumerate(zip(was, now, strict=True)):
            yield from departures(*pair, f"{path}/{index}")
    elif was != now:
        yield path


if __name__ == "__main__":
    checkout = Path(sys.argv[1]).resolve()
    with scratch_folder() as folder:
        lab = Lab(folder, cwd=checkout, PYTHONPATH=checkout)
        lab.run("restore", "--demo", str(RELEASE)).check_returncode()
        try:
            lab.start()
            RECORD.write_bytes(gzip.compress(json.dumps(printed_against(lab)).encode(), mtime=0))
        finally:
            lab.stop()
