"""Whatever is pointed at, and whatever a file holds, the answer is a reading or a refusal."""

import json
import os
from contextlib import suppress
from dataclasses import asdict
from random import Random

import pytest

from apps.core.errors import RefusalError
from apps.domain.presentation.tree import Branch, readings_tree, results_tree, walk
from apps.domain.registry import KINDS
from apps.exchange.forms.bundle import members, pack
from apps.exchange.forms.reading import calculate_alone
from apps.exchange.forms.targets import DETAILS
from apps.exchange.forms.teaching import try_form
from tests.exchange.tables.test_limits import ODD
from tests.support import messy_forms as messy
from tests.support.forms import as_csv, attempt, taught
from tests.support.workbooks import zipped

ROUNDS = int(os.environ.get("GEOLAB_FUZZ_ROUNDS", "25"))


def spoilt(random, rows, count):
    rows = [[*row, ""] for row in messy.written(rows)]
    words = [*ODD, *(cell for row in rows for cell in row)]
    for row in random.choices(rows, k=count):
        row[random.randrange(len(row))] = random.choice(words)
    return rows


def any_spec(random):
    column, row, length = random.choice("ABCDEF"), random.randint(1, 12), random.randint(0, 5)
    at = random.choice((f"{column}{row}", f"{column}{row}:{column}{row + length}", f"{column}{row}:G{row}"))
    odd = random.choice((*ODD, 1, 2.5, True, None, [1, 2], ["a"], {}))
    options = ({"value": odd}, {"at": at, "unit": random.choice((odd, "kg", "fraction"))}, {"at": at, "label": "A2"})
    return at if random.random() < 0.7 else random.choice((odd, {"at": at, "means": {"a": odd}}, *options))


@pytest.mark.parametrize("kind", KINDS)
def test_any_cells_of_any_kind(kind):
    random = Random(kind)
    names = [each.path for each in walk(readings_tree(KINDS[kind].readings), into=Branch)]
    names += [f"results.{each.path}" for each in walk(results_tree(KINDS[kind].results), into=Branch)][:12]
    names += [*DETAILS, *(name.replace(".", ".1.", 1) for name in names if "." in name)]
    for _ in range(ROUNDS):
        rows = spoilt(random, random.choice(messy.FORMS)[0](random, 0), random.randint(0, 2))
        cells = {name: any_spec(random) for name in random.sample(names, random.randint(1, 5))}
        trial = try_form(content=as_csv(rows), kind=kind, cells=cells)
        assert trial.tests or trial.obstacles, cells
        json.dumps(
            [[asdict(each) for each in trial.problems], [each.comparisons for each in trial.tests]], allow_nan=False
        )
        if trial.is_sound:
            again = attempt(taught(kind, rows, cells), rows)
            assert [each.readings for each in again.tests] == [each.readings for each in trial.tests], cells


@pytest.mark.parametrize(("build", "kind"), messy.FORMS, ids=[build.__name__ for build, _ in messy.FORMS])
def test_any_cells_in_a_copy(build, kind):
    random = Random(build.__name__)
    example = build(random, 0)
    form = taught(kind, messy.written(example), messy.cells_of(example))
    for _ in range(4 * ROUNDS):
        rows = random.choice(messy.HARMLESS + messy.DOUBTFUL)(random, build(random, 1))
        reading = attempt(form, spoilt(random, rows, random.randint(1, 6)))
        assert not reading or reading.tests or reading.obstacles
        for test in reading.tests if reading and reading.is_sound else ():
            calculate_alone(test, "bs")
            assert not any(each["code"] in ("unknown_field", "malformed") for each in test.calculation.findings)


def test_a_damaged_zip_gives_its_files_whole_or_not_at_all():
    random, parts = Random(1), {"a/b.csv": b"1,2\n" * 40, "ü.csv": b"3,4"}
    for _ in range(20 * ROUNDS):
        content = bytearray(zipped(parts))
        content[random.randrange(len(content))] = random.randrange(256)
        with suppress(RefusalError):
            for member in members(pack([("all.zip", bytes(content))])):
                with suppress(RefusalError):
                    assert member.read() in (*parts.values(), content)
