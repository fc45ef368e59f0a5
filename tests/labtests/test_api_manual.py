"""The examples of docs/api.md, run as they are printed."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.lab import ROOT


@pytest.fixture
def run_example(live_server, drained, day):
    for liquid in (62, 35):
        day.sample = day.technician(201, "post", "samples/", project=day.project["id"], reference=f"Clay {liquid}")
        day.approve(day.draft("atterberg", {"liquid_limit": liquid, "plastic_limit": 20}))
    token = day.engineer.headers["Authorization"].split()[1]
    environment = os.environ | {"GEOLAB": live_server.url, "TOKEN": token, "no_proxy": "localhost,127.0.0.1"}

    def run(language, *command):
        (example,) = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)
        done = subprocess.run([*command, example], env=environment, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.skipif(not (shutil.which("sh") and shutil.which("curl")), reason="There is no sh or no curl.")
def test_curl(run_example):
    printed = run_example("sh", "sh", "-ec")
    calculation, end = json.JSONDecoder().raw_decode(printed)
    assert calculation["reported"]["water_content_pct"] == "15.9"  # 4.4 g of water in 27.7 g of soil
    assert [test["results"]["liquid_limit"] for test in json.loads(printed[end:])["results"]] == [62]


def test_pandas(run_example):
    _, fat, lean, *_ = run_example("python", sys.executable, "-c").splitlines()
    assert re.search(r"Clay 62 .* 42", fat)
    assert re.search(r"Clay 35 .* 15", lean)
