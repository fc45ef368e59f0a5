import re
import shutil

import pytest
from pypdf import PdfReader

from apps.domain import verification
from geolab import verify


def test_every_example_agrees_and_the_record_is_written(tmp_path, capsys):
    assert verify.main(tmp_path / "record.pdf") == 0, capsys.readouterr().out
    assert re.search(r"GeoLab \d+\.\d+\.\d+", PdfReader(tmp_path / "record.pdf").pages[0].extract_text())


@pytest.mark.parametrize(
    "fault", ["results.passes = [17, 0]", 'findings = ["no_peak"]', 'refused = "lift_m"', 'undetermined = ["passes"]']
)
def test_a_miss_is_named_and_fails_the_command(fault, tmp_path, monkeypatch, capsys):
    examples = shutil.copytree(verification.EXAMPLES, tmp_path / "examples")
    changed = examples / "passes.toml"
    changed.write_text(changed.read_text().replace("results.passes = [16, 0]", fault))
    monkeypatch.setattr(verify, "verify", lambda: verification.verify(examples))
    assert verify.main(None) == 1
    assert "MISS Rammer passes, example 1" in capsys.readouterr().out


def test_a_calculation_without_examples_is_a_miss(tmp_path):
    assert {outcome.passed for outcome in verification.verify(tmp_path)} == {False}


def test_a_record_that_cannot_be_written_is_an_error(tmp_path, capsys):
    assert verify.main(tmp_path / "absent" / "record.pdf") == 2
    assert "Cannot write" in capsys.readouterr().err
