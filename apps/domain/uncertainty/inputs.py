"""What goes into a budget: inputs, which are carried through the calculation, and precision terms, which are not."""

from dataclasses import dataclass


class UncertaintyError(ValueError):
    """A path names nothing that can be given an uncertainty."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(message)
        self.path, self.message = path, message


@dataclass(frozen=True)
class Move:
    """What an error of one unit in an input does to one number.

    `path` is one of these, and `*` in place of a row's number stands for every row that has the reading:
      - a reading, "trials.0.dry_g", whether it was typed, filled from equipment, drawn from a test or assumed;
      - a column, "specimens.0.rows.*.load_n", whether its rows were typed or recorded;
      - with `of`, a result of the linked test of that kind, wherever this test uses it.
    """

    path: str
    by: float = 1.0  # in the unit that the name ends in
    relative: bool = False  # `by` is a share of the number itself, as for an error of scale
    of: str = ""


def shifting(*paths: str) -> tuple[Move, ...]:
    """Return the moves of an error that adds the same amount to each of these."""
    return tuple(Move(path) for path in paths)


def scaling(*paths: str) -> tuple[Move, ...]:
    """Return the moves of an error that is the same share of each of these. Its uncertainty is then a fraction."""
    return tuple(Move(path, relative=True) for path in paths)


@dataclass(frozen=True)
class Input:
    """One cause of error, independent of the others. What is used twice is one input with two moves."""

    label: str
    source: str  # where the figure comes from, in words
    standard: float  # the standard uncertainty
    moves: tuple[Move, ...]
    degrees: float | None = None  # of freedom; None is infinitely many
    unit: str = ""  # of `standard`, for showing
    key: str = ""  # the caller's own name for it, which its rows keep


@dataclass(frozen=True)
class Precision:
    """The scatter of repeated tests. It applies to its own result alone."""

    result: str  # a path, in which `*` stands for every row: "passing.*.passing_pct"
    standard: float  # in the result's unit
    relative: bool = False  # `standard` is a fraction of the result
    label: str = "Precision of the method"
    source: str = ""
    degrees: float | None = None
    key: str = ""
