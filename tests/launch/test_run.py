"""The script that installs GeoLab and starts it."""

import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from tests.support.lab import ROOT


@pytest.mark.parametrize(
    ("typed", "after_installing", "later"),
    [
        ("demo --port 8001", True, True),
        ("test", True, True),
        ("--help", True, False),
        ("", True, False),
        ("serve", False, False),
        ("restore lab.zip", False, False),
    ],
)
def test_a_real_laboratory_never_waits_for_the_demos_data(typed, after_installing, later):
    prepares_demo = runpy.run_path(str(ROOT / "run"))["prepares_demo"]
    assert [prepares_demo(typed.split(), fresh=fresh) for fresh in (True, False)] == [after_installing, later]


@pytest.mark.parametrize("minor", [10, 15, 16])
def test_a_python_that_cannot_install_geolab_is_told_so_before_anything_is_made(minor, tmp_path):
    shutil.copy(ROOT / "run", tmp_path)
    pretend = f"import runpy, sys; sys.version_info = (3, {minor}, 0); runpy.run_path('run', run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", pretend], cwd=tmp_path, capture_output=True, text=True)
    assert done.stderr.startswith(f"GeoLab needs Python 3.11 to 3.14; this is 3.{minor}.")
    assert (done.returncode, [each.name for each in tmp_path.iterdir()]) == (1, ["run"])


def test_pip_accepts_the_same_pythons():
    script = runpy.run_path(str(ROOT / "run"))
    accepted = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    minors = [minor for minor in range(30) if f"3.{minor}" in accepted]
    assert ((3, minors[0]), (3, minors[-1])) == (script["OLDEST_PYTHON"], script["NEWEST_PYTHON"])
