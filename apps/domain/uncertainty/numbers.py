"""The numbers in a test's readings and results, by their paths."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from ..calculation.fields import Readings, Results, bounds_of
from ..calculation.shapes import owner_of, shape_of

_WITHIN = {"gt": operator.gt, "ge": operator.ge, "lt": operator.lt, "le": operator.le}


def matching(pattern: str, paths: Iterable[str]) -> list[str]:
    """Return the paths that fit a pattern, in which `*` stands for any row."""
    if "*" not in pattern:
        return [pattern] if pattern in paths else []
    keys = pattern.split(".")

    def fits(path: str) -> bool:
        own = path.split(".")
        return len(own) == len(keys) and all(
            key == each or (key == "*" and each.isdecimal()) for key, each in zip(keys, own, strict=True)
        )

    return [path for path in paths if path.endswith(keys[-1]) and fits(path)]


def numbers_in(model: BaseModel, at: str, lengths: dict[str, int]) -> Iterator[tuple[str, float]]:
    """Yield each single number with its path, and note in `lengths` how many rows each table has."""
    for name, value in vars(model).items():
        if value is None or isinstance(value, bool | str):
            continue
        if isinstance(value, float | int):
            if math.isfinite(value):
                yield at + name, float(value)
        elif isinstance(value, Readings | Results):
            yield from numbers_in(value, f"{at}{name}.", lengths)
        elif isinstance(value, list) and value and isinstance(value[0], Readings | Results):
            lengths[f"{at}{name}."] = len(value)
            for index, row in enumerate(value):
                if not (isinstance(row, Readings) and row.is_empty):
                    yield from numbers_in(row, f"{at}{name}.{index}.", lengths)


def is_blank_number(model: BaseModel, path: str) -> bool:
    """Whether `path` names a number that is missing from a row or group which is there."""
    row, _, name = path.rpartition(".")
    owner: Any = model
    for key in row.split(".") if row else ():
        if isinstance(owner, list):
            owner = next((each for at, each in enumerate(owner) if str(at) == key), None)
        else:
            owner = vars(owner).get(key) if isinstance(owner, Readings | Results) else None
    if not isinstance(owner, Readings | Results) or name not in type(owner).model_fields:
        return False
    shape = shape_of(type(owner), name)
    return shape.number and not shape.many and getattr(owner, name) is None


def with_numbers(held: Any, numbers: Mapping[str, float]) -> Any:
    """Return a copy of readings with the numbers at these paths changed. It shares the rest, and reads nothing anew."""
    if "" in numbers:
        return numbers[""]
    below: dict[str, dict[str, float]] = defaultdict(dict)
    for path, value in numbers.items():
        key, _, rest = path.partition(".")
        below[key][rest] = value
    if isinstance(held, list):
        return [with_numbers(row, below[str(at)]) if str(at) in below else row for at, row in enumerate(held)]
    return held.model_copy(update={key: with_numbers(getattr(held, key), each) for key, each in below.items()})


@lru_cache(maxsize=4096)
def _bounds_at(model: type[Readings], path: str) -> dict[str, float]:
    return bounds_of(*owner_of(model, path))


def is_possible(model: type[Readings], path: str, value: float) -> bool:
    return all(_WITHIN[word](value, bound) for word, bound in _bounds_at(model, path).items())
