"""Copies of a form that have moved, grown, been padded or reworded are read rightly or refused."""

import os
from random import Random

import pytest

from tests.support import messy_forms as messy
from tests.support.forms import attempt, numbers, taught

ROUNDS = int(os.environ.get("GEOLAB_FUZZ_ROUNDS", "50"))


def followed(build, kind, changes, most):
    """Return the share of the copies that were read. Any that is read must be right."""
    count = 0
    for seed in range(ROUNDS):
        random = Random(seed)
        if seed % 10 == 0:
            example = build(random, random.randint(0, 2))
            form = taught(kind, messy.written(example), messy.cells_of(example))
        rows = build(random, random.randint(-1, 4))
        made = random.choices(changes, k=random.randint(0, most))
        for change in made:
            rows = change(random, rows)
        reading = attempt(form, messy.written(rows))
        assert reading, f"seed {seed} would be guessed at"
        if reading.is_sound:
            got = list(zip((each.sample for each in reading.tests), numbers(reading), strict=True))
            assert got == messy.truth_of(rows), f"seed {seed}, after {[each.__name__ for each in made]}"
            count += 1
    return count / ROUNDS


@pytest.mark.parametrize(("build", "kind"), messy.FORMS, ids=[build.__name__ for build, _ in messy.FORMS])
class TestCopies:
    def test_all_that_only_moved_or_grew_are_followed(self, build, kind):
        assert followed(build, kind, [messy.move], 1) == 1

    def test_most_that_were_padded_or_shuffled_are_followed(self, build, kind):
        assert followed(build, kind, messy.HARMLESS, 2) >= 0.7

    def test_none_is_misread_whatever_was_done_to_it(self, build, kind):
        assert 0.25 < followed(build, kind, messy.HARMLESS + 2 * messy.DOUBTFUL, 3) < 1
