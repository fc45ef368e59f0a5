"""Another laboratory's figures as a calculation. They stay as reported; ours only fill gaps and raise findings."""

import re

from ..calculation.engine import report
from ..calculation.fields import Range, Results, result_specs
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport, Supplied
from ..calculation.sheet import Sheet
from ..calculation.slips import check_results
from ..calculation.tin import MOST_WATER_PCT
from ..measures.units import Dimension, dimension_of
from ..presentation.display import ASSUMED
from ..registry import KINDS

# A sheet takes these in place of other readings. Here they are results, beside those readings.
_FOLLOW_FROM_OTHERS = {"plasticity_index", "particle_density_mg_m3"}
_SPECIMEN = re.compile(r"^Specimen \d+: ")

# What can be, by the ending of a result's name. It is narrower than for our own results: 0 may mean "not tested".
_POSSIBLE: dict[str | tuple[str, ...], Range] = {
    ("specific_gravity", "particle_density_mg_m3"): (1, 10),
    "_mg_m3": (0.01, 10),
    ("water_content_pct", "plasticity_index", "shrinkage_limit"): (0, MOST_WATER_PCT),
    "_limit": (1, MOST_WATER_PCT),
    ("relative_density_pct", "relative_compaction_pct"): (-1000, 1000),
    ("size_mm", "0_mm"): (1e-6, 2000),
    "cu": (1, 1e9),
    ("cc", "_ratio"): (1e-6, 1e9),
}
_UNDECLARED = {Dimension.PERCENT: (0, 100), Dimension.LENGTH: (1e-6, 2000), Dimension.NUMBER: (1e-6, 1e9)}


def is_possible(name: str, value: float, results: type[Results] | None = None) -> bool:
    """Whether a reported figure can be. Beyond the index properties, the range that `results` declares decides."""
    known = next((bounds for ending, bounds in _POSSIBLE.items() if name.endswith(ending)), None)
    declared = result_specs(results)[name].possible if results else None
    low, high = known or declared or _UNDECLARED.get(dimension_of(name), (0, 1e12))
    return low <= value <= high


def as_supplied(supplied: Supplied) -> Calculation:
    kind, sheet = KINDS[supplied.kind], Sheet(supplied.standard)
    given = {name: float(text) for name, text in supplied.figures.items()}
    form = supplied.form or kind.ags
    outside = OutsideReport(supplied, kind.results, form.rows if form else None, sheet, given)
    for code, message in supplied.faults:
        sheet.warn(code, message)
    typed = kind.readings.model_fields.keys() - _FOLLOW_FROM_OTHERS
    outside.readings = {name: value for name, value in given.items() if name in typed}
    kind.from_reported(outside)
    if not (given or supplied.points or supplied.non_plastic or supplied.layer_fields):
        sheet.incomplete("No figure was reported for this test.")
    results = kind.results(**outside.results | given).model_dump()
    specimens = outside.child.table if outside.child and not outside.child.is_curve else ""
    if specimens:  # a curve has checks of its own
        check_results(kind.results, results, sheet)
    texts = outside.texts | {name: text for name, text in supplied.figures.items() if name in given}
    for name in sorted(supplied.assumed):
        texts[name] += ASSUMED
        sheet.inputs[name] = {"value": given[name], "origin": "assumed", "label": "assumed", "source": None}
        sheet.inform("assumed", f"{outside.label(name)} was assumed, not measured.")
    working = [
        step
        for step in sheet.working
        if (step["key"] in results and step["key"] not in given) or step["key"].startswith(f"{specimens}.")
    ]
    if working:
        ours = ", ".join(dict.fromkeys(_SPECIMEN.sub("", step["label"]) for step in working))
        sheet.inform("worked_out", f"Not reported, so worked out here from what was: {ours}.")
    reported = report(kind.results, results, supplied.standard)
    for table in {specimens, "layers"} & texts.keys():  # such a row holds both their figures and ours
        rows = zip(reported[table], texts.pop(table), strict=True)
        reported[table] = [row | {name: text for name, text in theirs.items() if text} for row, theirs in rows]
    reported |= texts
    return Calculation(
        supplied.standard,
        outside.readings,
        results,
        reported,
        supplied.method,
        sheet.findings,
        working,
        {},
        sheet.inputs,
    )
