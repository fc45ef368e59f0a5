"""Dotted paths, such as "trials.0.dry_g", into nested readings and results."""

from collections.abc import Iterator
from typing import Any

_BRANCHES = (dict, list)


def value_at(tree: Any, path: str) -> Any:
    """Return the value at `path`, or None where there is none."""
    for key in path.split(".") if path else ():
        if isinstance(tree, dict):
            tree = tree.get(key)
        elif isinstance(tree, list) and key.isdecimal() and int(key) < len(tree):
            tree = tree[int(key)]
        else:
            return None
    return tree


def set_at(tree: Any, path: str, value: Any) -> None:
    """Put `value` at `path`, making the rows and groups on the way."""
    key, _, rest = path.partition(".")
    place: int | str = key
    if isinstance(tree, list):
        place = int(key)
        tree.extend({} for _ in range(place + 1 - len(tree)))
    if not rest:
        tree[place] = value
        return
    container = list if rest.partition(".")[0].isdecimal() else dict
    if not isinstance(value_at(tree, key), container):
        tree[place] = container()
    set_at(tree[place], rest, value)


def leaves(tree: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield every value that is neither a list nor a group, with its path."""
    if not isinstance(tree, _BRANCHES):
        yield path, tree
        return
    start = f"{path}." if path else ""
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        if isinstance(value, _BRANCHES):
            yield from leaves(value, f"{start}{key}")
        else:
            yield f"{start}{key}", value


def differing_leaves(before: Any, after: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Yield each path at which two trees differ, with its value in each, or None. Equal branches are not walked."""
    if before == after:
        return
    if isinstance(before, _BRANCHES) and type(before) is type(after):
        first, second = (dict(enumerate(each)) if isinstance(each, list) else each for each in (before, after))
        for key in first | second:
            yield from differing_leaves(first.get(key), second.get(key), f"{path}.{key}" if path else str(key))
        return
    old, new = dict(leaves(before, path)), dict(leaves(after, path))
    for each in old | new:
        if old.get(each) != new.get(each):
            yield each, old.get(each), new.get(each)


def copied(tree: Any) -> Any:
    """Return a copy of plain lists and groups, several times as quickly as `deepcopy`."""
    if isinstance(tree, dict):
        return {name: copied(value) for name, value in tree.items()}
    return [*map(copied, tree)] if isinstance(tree, list) else tree
