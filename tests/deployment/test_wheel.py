"""The built wheel, installed away from the checkout. It borrows the dependencies, to need no network."""

import re
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests.support.lab import ROOT, Lab
from tests.support.main_workflow import main_workflow


def test_the_installed_wheel_does_the_main_job(scratch):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "--no-index", "-w", scratch, ROOT], check=True)
    venv.create(home := scratch / "venv")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    install = ["--python", home, "install", "--no-deps", "--no-index", *scratch.glob("*.whl")]
    subprocess.run([*pip, *install], check=True)
    Path(paths["purelib"], "dependencies.pth").write_text("\n".join(site.getsitepackages()))

    for folder in ("templates", "static", "docs"):
        for file in (ROOT / folder).rglob("*.*"):
            assert Path(paths["purelib"], "geolab", file.relative_to(ROOT)).read_bytes() == file.read_bytes()

    lab = Lab(scratch, command=[Path(paths["scripts"], "geolab")], cwd=scratch, PYTHONPATH="")
    try:
        lab.start()
        worksheet = lab.page("engineer", f"/tests/{main_workflow(lab)['id']}/")
        files = set(re.findall(r'"(/static/[^"]+)"', worksheet))
        [stylesheet] = [file for file in files if file.endswith("/app.css")]
        assert any("plotly" in file for file in files)
        for file in (*files, stylesheet.replace("css/app.css", "vendor/fonts/SourceSansPro-Regular.ttf")):
            assert lab.page("engineer", file)
        for path in ("/manage/", "/manage/billing/", "/quality/", "/mail/", "/help/"):
            assert "<h1" in lab.page("manager", path)
        assert "Casagrande" in lab.page("manager", "/help/on/method-oedometer/")
        assert lab.run("verify").returncode == 0
    finally:
        lab.stop()
