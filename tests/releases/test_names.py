"""A program written against a release keeps working: each of its public names imports, and takes the same arguments."""

import inspect
from importlib import import_module
from pathlib import Path

import pytest


def fault_of(module, name, *parameters):
    try:
        found = getattr(import_module(module), name)
    except (ImportError, AttributeError) as error:
        return str(error)
    if not parameters:
        return None
    split = parameters.index("*") if "*" in parameters else len(parameters)
    positional, keywords = parameters[:split], parameters[split + 1 :]
    calls = [
        (positional, {each.rstrip("="): 0 for each in keywords}),
        ((), {each.rstrip("="): 0 for each in (*positional, *keywords)}),
        ([each for each in positional if each[-1] != "="], {each: 0 for each in keywords if each[-1] != "="}),
    ]
    try:
        for arguments, named in calls:
            inspect.signature(found).bind(*arguments, **named)
    except TypeError as error:
        return f"{module}.{name}: {error}"
    return None


@pytest.mark.parametrize("release", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda file: file.stem)
def test_every_public_name_of_a_release_is_there(release):
    lines = release.read_text().splitlines()
    assert len(lines) > 1000
    assert [fault for line in lines if (fault := fault_of(*line.split()))] == []


def test_a_missing_name_or_a_changed_argument_would_show():
    assert "nothing" in fault_of("apps.domain.rounding", "nothing")
    assert "required argument" in fault_of("apps.domain.rounding", "round_to", "value")
    assert fault_of("apps.domain.rounding", "round_to", "value", "step") is None
