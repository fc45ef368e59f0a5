"""The script that installs GeoLab and starts it."""

import runpy

import pytest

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
