"""Every command in the README and the manual is run as printed, against one demo, or is listed in NOT_RUN."""

import doctest
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml

from apps.core.history import triggers
from apps.domain.calculation import certificate
from apps.domain.kinds import free_swell
from apps.domain.measures import messages
from geolab import cli
from tests.support import ags, loading, logger, workbooks
from tests.support.lab import GEOLAB, ROOT, running, scratch_folder
from tests.support.manual import BLOCKS, CODE_IN_SENTENCES, PAGES, SHELLS, commands_on, words_of


@dataclass(frozen=True)
class NotRun:
    pattern: str
    reason: str
    tested_in: str | None


# The arguments of these are still given to the real parsers.
NOT_RUN = [
    NotRun(r"(GEOLAB_DEBUG=1 )?\./run demo", "The shared demo is running.", "tests/launch/test_demo.py"),
    NotRun(r"GEOLAB_URL=\S+ \./run serve", "It starts a second server.", "tests/serving/test_proxies.py"),
    NotRun(
        r"(GEOLAB_DATA_DIR=\S+ )?\./run serve.*", "It starts a second server.", "tests/walkthrough/test_first_day.py"
    ),
    NotRun(r"\./run restore .*", "It needs the laboratory stopped.", "tests/deployment/test_backup.py"),
    NotRun(r"export DATABASE_URL=\S+", "It names another host.", "tests/deployment/test_backup.py"),
    NotRun(r"caddy reverse-proxy .*", "It needs Caddy and a public name.", "tests/serving/test_proxies.py"),
    NotRun(r"docker compose .*", "It needs Docker.", "tests/deployment/test_compose.py"),
    NotRun(r"python3 -m venv /opt/geolab|/opt/geolab/bin/.*", "It installs.", "tests/deployment/test_wheel.py"),
    NotRun(r"\./run manage --demo makemigrations", "It may write to the source.", "tests/test_migrations.py"),
    NotRun(r"\./run test(?! --version).*|\.ci/run", "It runs the test suite, and so this test.", None),
    NotRun(r"\.venv/bin/python -m benchmarks.*", "It takes many minutes.", None),
]
NOT_COMMANDS = ("csv", "ini", "json", "mermaid", "text")
NEEDS_EXCEL = "powerquery"  # its page says that it has not been run
# The only programs that an example can reach, so that a new `docker` or `pip` fails here and does nothing.
TOOLS = ("bash", "curl", "jq", "openssl", "sleep", "unzip")
# Contributors' pages quote parts of modules. They are run among the names of these.
QUOTED = {"docs/adding-a-kind.md": (free_swell, certificate, messages), "docs/architecture.md": (triggers,)}

# What a page must print. A job that fails still answers 200, so its status is among these.
PRINTS = {
    "docs/rest/make-a-first-request.md": [r"^15\.9$", r"^162$", r"^submitted$"],  # 4.4 g of water in 27.7 g of soil
    "docs/rest/read-results.md": [r"Clay 162 .* 142", r"Clay 35 .* 15"],
    "docs/rest/send-and-fetch-files.md": [r"^done\ndone$", r'"retained_g":125\b', r'"added":2\b'],
    "docs/reference/uncertainty.md": [r"20\.0 ± 1\.0"],
}


def excuse_for(command):
    return next((each for each in NOT_RUN if re.fullmatch(each.pattern, " ".join(words_of(command)))), None)


def runnable_on(page):
    return [command for command in commands_on(page) if not excuse_for(command)]


def python_on(page):
    return [block.text for block in BLOCKS if (block.page, block.language) == (page, "python")]


EXCUSED = sorted({" ".join(words_of(each)) for page in PAGES for each in commands_on(page) if excuse_for(each)})


def sieve_workbook(sample):
    sieves = [[9.5, 0], [4.75, 20], [2, 60], [0.425, 150], [0.15, 140], [0.075, 80]]
    return workbooks.xlsx({"Sieve": [["Sample", sample], ["Dry soil", 0.5], ["Size (mm)", "Retained (g)"], *sieves]})


def readers_files():
    """Return the files that the examples take the reader to have."""
    return {
        "site.ags": ags.file(ags.results("LNMC", "LNMC_MC", "23")),
        "sieve.csv": b"Dry mass: 500 g\nSieve (mm);Rest\n4,75;0,050\n2;0,125\n0,425;0,200\n0,075;0,100\n",
        "example.xlsx": sieve_workbook("TP1-1"),
        "2019.zip": workbooks.zipped({f"{name}.xlsx": sieve_workbook(name) for name in ("TP1-2", "TP1-3")}),
        "frame-3.csv": loading.logger_file(),
        "specimen-1.gds": logger.logger_file(100),
    }


class Terminal:
    """A reader's terminal in a scratch folder, whose `./run` installs nothing and whose curl reaches only the demo."""

    def __init__(self, lab, folder):
        self.lab, self.folder = lab, folder
        (folder / "bin").mkdir()
        for tool in TOOLS:
            (folder / "bin" / tool).symlink_to(shutil.which(tool))
        path = shlex.quote(os.environ["PATH"])
        (folder / "run").write_text(f'#!/bin/sh\nPATH={path} exec {shlex.join(GEOLAB)} "$@"\n')
        (folder / "run").chmod(0o755)
        (folder / ".curlrc").write_text(f'fail\nsilent\nshow-error\nconnect-to = "::127.0.0.1:{lab.port}"\n')
        for name, content in readers_files().items():
            (folder / name).write_bytes(content)
        self.environment = {
            "PATH": str(folder / "bin"),
            "HOME": str(folder),
            "PYTHONPATH": str(ROOT),
            "PYTHONUTF8": "1",
            "GEOLAB_DATA_DIR": str(lab.data),
            "GEOLAB": lab.url,
            "TOKEN": lab.token("engineer"),
        }

    def run(self, program, script):
        readers_own = {
            "http://127.0.0.1:8000": self.lab.url,
            "USER": "manager",
            "DATA_FOLDER": str(self.lab.data),
            "nightly-20260324-020012.zip 'files/69/69e93a*'": "lab.zip 'files/*'",
        }
        for printed, here in readers_own.items():
            script = re.sub(rf"(?<!\w){re.escape(printed)}(?!\w)", here, script)
        assert set(re.findall(r"\w+://[^/\s\"']*", script)) <= {self.lab.url}, "An example names another host."
        how = {"cwd": self.folder, "env": self.environment, "stdin": subprocess.DEVNULL, "timeout": 600}
        done = subprocess.run([*program, script], capture_output=True, encoding="utf-8", **how)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout


def approve_limits(lab, project, liquid_limit):
    sample = lab.call("engineer", "samples/", {"project": project, "reference": f"Clay {liquid_limit}"})
    readings = {"liquid_limit": liquid_limit, "plastic_limit": 20}
    test = lab.call("technician", "tests/", {"sample": sample["id"], "kind": "atterberg", "readings": readings})
    test = lab.call("technician", f"tests/{test['id']}/submit/", {"version": test["version"]})
    lab.call("engineer", f"tests/{test['id']}/approve/", {"version": test["version"]})


@pytest.fixture(scope="module")
def terminal():
    if missing := [tool for tool in TOOLS if not shutil.which(tool)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"The manual's examples need {', '.join(missing)}.")
    with running(GEOLAB_WEB_PROCESSES=1) as lab, scratch_folder() as folder:
        project = lab.call("engineer", "projects/", {"code": "M-1", "name": "Manual", "standard": "astm"})
        for liquid_limit in (162, 35):
            approve_limits(lab, project["id"], liquid_limit)
        yield Terminal(lab, folder)


@pytest.mark.parametrize(
    "page", [each for each in PAGES if runnable_on(each) or (python_on(each) and each not in QUOTED)]
)
def test_a_pages_commands_run(terminal, page):
    printed = terminal.run(["bash", "-euo", "pipefail", "-c"], "\n".join(runnable_on(page)))
    if page not in QUOTED:
        printed += "".join(terminal.run([sys.executable, "-c"], script) for script in python_on(page))
    for expected in PRINTS.get(page, ()):
        assert re.search(expected, printed, re.MULTILINE), printed


@pytest.mark.parametrize("page", QUOTED)
def test_quoted_python_runs(page):
    names = {name: value for module in QUOTED[page] for name, value in vars(module).items()}
    names |= {"sheet": free_swell.Sheet("astm"), "cell": 5.0}
    assert python_on(page)
    for text in python_on(page):
        if text.startswith(">>>"):
            session = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
            assert doctest.DocTestRunner().run(session).failed == 0
        else:
            exec(text, names)


def check_geolab(arguments):
    options, rest = cli._parser().parse_known_args(arguments)
    assert not rest or options.command in ("test", "manage"), rest
    assert all((ROOT / each.partition("::")[0]).exists() for each in rest if each.startswith("tests/"))


def check_compose(arguments):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    named = [word for word in arguments[1:] if not word.startswith("-")]
    if arguments[0] in ("exec", "run"):
        named = named[:1]
    assert set(named) <= set(services)


def check_benchmarks(module, arguments, monkeypatch):
    assert find_spec(module)
    if module != "benchmarks":
        return
    started = []
    monkeypatch.setattr(sys, "argv", [module, *arguments])
    monkeypatch.setattr(subprocess, "call", lambda command: started.append(command[2]) or 0)
    with pytest.raises(SystemExit, match=r"^0$"):
        runpy.run_module(module)
    assert started and all(map(find_spec, started))


@pytest.mark.parametrize("command", EXCUSED)
def test_a_command_that_cannot_run_here_is_checked_in_another_way(command, monkeypatch):
    if tested_in := excuse_for(command).tested_in:
        assert "def test_" in (ROOT / tested_in).read_text("utf-8")
    if geolab := re.search(r"(?:\./run|(?:bin/| )geolab) (.+)", command):
        check_geolab(geolab[1].split())
    match command.split():
        case ["docker", "compose", *arguments]:
            check_compose(arguments)
        case [_, "-m", module, *arguments] if module.startswith("benchmarks"):
            check_benchmarks(module, arguments, monkeypatch)
        case [program] if not Path(program).is_absolute():
            assert os.access(ROOT / program, os.X_OK)


def test_a_command_within_a_sentence_parses():
    commands = [each.split()[1:] for each in CODE_IN_SENTENCES if each.startswith(("./run ", "geolab "))]
    assert commands
    for arguments in commands:
        check_geolab(arguments)


def test_no_block_escapes_and_no_exception_is_left_over():
    known = (*SHELLS, "python", *NOT_COMMANDS, NEEDS_EXCEL)
    assert [block for block in BLOCKS if block.language not in known] == []
    assert set(map(excuse_for, EXCUSED)) == set(NOT_RUN)
    assert [page for page in PRINTS if not runnable_on(page) and not python_on(page)] == []
    for block in BLOCKS:
        if block.language == "json":
            json.loads(block.text)
