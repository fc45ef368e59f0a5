"""Running the geolab command in a given environment."""

import subprocess

from tests.support.lab import GEOLAB


def geolab(env, *arguments, status=0):
    done = subprocess.run([*GEOLAB, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return (done.stderr if status else done.stdout).strip()


def shell(env, code):
    return geolab(env, "manage", "shell", "-v0", "-c", code)
