"""What a run of the worked examples comes to, and what exactly was run."""

import hashlib
import platform
import tomllib
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version

from . import EXAMPLES, Outcome

_DOMAIN = EXAMPLES.resolve().parents[1]


def printed_lines(outcomes: Sequence[Outcome]) -> list[str]:
    """Return a line for each miss, and then the total."""
    misses = [
        f"MISS {each.subject}, example {each.number}: "
        f"{check.what}: expected {check.expected}, obtained {check.obtained}"
        for each in outcomes
        for check in each.checks
        if not check.passed
    ]
    passed, checks = sum(each.passed for each in outcomes), sum(len(each.checks) for each in outcomes)
    return [*misses, f"{passed} of {len(outcomes)} worked examples agree ({checks} checks)."]


def facts_of_run() -> list[tuple[str, str]]:
    return [
        ("Software", f"GeoLab {release()}"),
        ("Run", f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"),
        ("System", f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"),
        ("Calculation code", f"SHA-256 {_fingerprint()}"),
    ]


def release() -> str:
    """`./run` works from the source, which no package describes."""
    project = _DOMAIN.parents[1] / "pyproject.toml"
    about = tomllib.loads(project.read_text("utf-8")).get("project", {}) if project.exists() else {}
    return str(about["version"]) if about.get("name") == "geolab" else version("geolab")


def _fingerprint() -> str:
    """Return a digest of the calculation code, which ties the record to exactly what was run."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_DOMAIN).as_posix() for path in _DOMAIN.rglob("*.py")):
        digest.update(f"{name}\n{(_DOMAIN / name).read_text('utf-8')}".encode())
    return digest.hexdigest()
