"""Comparing two trees of readings."""

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.domain.calculation.paths import differing_leaves, leaves

TREES = st.recursive(
    st.sampled_from([None, "", "a", 0, 1.5]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["0", "1", "x"]), inner),
    max_leaves=12,
)


def test_a_retyped_cell_a_new_row_and_a_lost_group_are_found():
    before = {"tare_g": 10, "rows": [{"wet_g": 30}], "tin": {"dry_g": 25}}
    after = {"tare_g": 10, "rows": [{"wet_g": 31}, {"wet_g": 40}]}
    assert list(differing_leaves(before, after)) == [
        ("rows.0.wet_g", 30, 31),
        ("rows.1.wet_g", None, 40),
        ("tin.dry_g", 25, None),
    ]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(TREES, TREES)
def test_it_finds_what_comparing_every_leaf_finds(before, after):
    old, new = dict(leaves(before)), dict(leaves(after))
    changed = {path: (old.get(path), new.get(path)) for path in old | new if old.get(path) != new.get(path)}
    assert {path: (first, second) for path, first, second in differing_leaves(before, after)} == changed
