import os
import subprocess
import sys

GEOLAB = [sys.executable, "-m", "geolab"]


def environment(**settings):
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("GEOLAB_", "DATABASE_URL", "REDIS_URL"))}
    return kept | {name: str(value) for name, value in settings.items()}


def geolab(env, *arguments, status=0):
    done = subprocess.run([*GEOLAB, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return (done.stderr if status else done.stdout).strip()


def shell(env, code):
    return geolab(env, "manage", "shell", "-v0", "-c", code)
