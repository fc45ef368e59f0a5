"""Linear shrinkage of a bar of soil dried from about its liquid limit."""

from typing import ClassVar

from ..calculation.certificate import SMALL_TEST
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import AS_SUPPLIED, BS_CLASSIFICATION, Method
from ..calculation.dimensions import Length, Percent
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Ags, Diggs, Words
from ..calculation.sheet import Sheet
from ..index.trials import check_repeats, mean_of, measured_or_typed, needed, row_name, work_out
from ..measures.rounding import difference, nearest, plain
from ..measures.standards import Standard

_METHODS = {"is": "IS 2720 (Part 20)", "bs": "BS 1377-2"}
_KEY, _LABEL = "linear_shrinkage_pct", "Linear shrinkage"


class Bar(Readings):
    initial_length_mm: Length | None = reading(
        "Initial length",
        gt=0,
        le=1000,
        usual=(100, 260),
        help="The mould: 140 mm (BS) or 125 mm (IS).",
        aliases=("mould length", "l0"),
    )
    dry_length_mm: Length | None = reading(
        "Dry length", gt=0, le=1000, usual=(65, 260), aliases=("final length", "oven dry length", "ld")
    )

    derived: ClassVar[tuple[Derived, ...]] = (Derived(_KEY, _LABEL, nearest("0.1")),)


class LinearShrinkageReadings(Readings):
    trials: list[Bar] = reading("Bars", table=True)
    linear_shrinkage_pct: Percent | None = reading(
        _LABEL, ge=0, lt=100, usual=(0, 35), more=True, help="A value found elsewhere, in place of bars."
    )


class LinearShrinkageResults(Results):
    linear_shrinkage_pct: Percent | None = result(
        _LABEL, nearest("1"), headline=True, possible=(0, 100), usual=(0, 35.5)
    )


def calculate(readings: LinearShrinkageReadings, sheet: Sheet) -> LinearShrinkageResults:
    rows = dict(sheet.rows("trials", readings.trials))
    if not rows and readings.linear_shrinkage_pct is None:
        sheet.incomplete("Enter the lengths of at least one bar.", "trials")
    values = work_out(sheet, rows, _shrinkage)
    check_repeats(sheet, "bars' shrinkages", rows, values, 2, _shrinkage)
    mean = mean_of(sheet, _KEY, _LABEL, list(values.values()))
    found = measured_or_typed(sheet, _KEY, _LABEL, mean, readings.linear_shrinkage_pct, 0.5)
    return LinearShrinkageResults(linear_shrinkage_pct=found)


def _shrinkage(row: Bar, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Bar", path), f"{path}.{_KEY}"
    if not (lengths := needed(row, sheet, path, name, "initial_length_mm", "dry_length_mm")):
        return None
    initial, dry = lengths
    if dry > initial:
        sheet.refuse(
            f"{path}.dry_length_mm", f"The dry bar, {plain(dry)} mm, is longer than it began, {plain(initial)} mm."
        )
        return None
    found = 100 * difference(initial, dry) / initial
    return sheet.cell(key, sheet.step(key, f"{name}: {_LABEL}", "100 × (1 − {Ld} / {L0})", found, Ld=dry, L0=initial))


def designation(readings: LinearShrinkageReadings, standard: Standard) -> str:
    if readings.linear_shrinkage_pct is not None and all(row.is_empty for row in readings.trials):
        return AS_SUPPLIED
    return _METHODS.get(standard, "Shrinkage bar")


KIND = Kind(
    name="linear_shrinkage",
    label=_LABEL,
    family="index",
    help="How much a bar of wet soil shortens as it dries.",
    readings=LinearShrinkageReadings,
    results=LinearShrinkageResults,
    calculate=calculate,
    method=designation,
    published=(Method("IS 2720 (Part 20)", "1992"), BS_CLASSIFICATION),
    tolerances={_KEY: Tolerance(2)},
    ags=Ags("LLIN", {"LLIN_LS": _KEY}),
    diggs=Diggs("LinearShrinkageTest", {_KEY: "shrinkage"}),
    asked_as=Words(r"linear shrink|\bLLIN\b", rank=3),
    certificate=SMALL_TEST,
)
