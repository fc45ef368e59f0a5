"""What a choice of columns and rows would give a test, shown before it is made."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from apps.core.errors import InvalidError
from apps.domain.calculation.charts import Axis, Chart, Series
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import Readings, reading_specs
from apps.domain.calculation.recorded_rows import RecordingError, Rows, recorded_rows, scale_of
from apps.domain.calculation.recording import Recording as Choice
from apps.domain.calculation.recording import as_entry, number_names, row_model_at
from apps.domain.calculation.thinning import thinned
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.units import Dimension, dimension_of, unit_of

from .arrays import StoredTable
from .dividing import for_one_stage
from .models import Recording
from .proposing import proposed, remembered
from .selectors import last_use, purpose_of

_OFFERED_UNITS = {
    Dimension.LENGTH: ["mm", "µm", "cm", "m", "in", "0.01 mm", "0.002 mm", "0.001 in", "0.0001 in"],
    Dimension.FORCE: ["N", "kN", "kgf", "lbf", "kip"],
    Dimension.STRESS: ["kPa", "MPa", "Pa", "psi", "psf", "tsf", "kgf/cm²", "100 kPa"],
    Dimension.VOLUME: ["cm³", "mm³", "L", "in³"],
    Dimension.DURATION: ["s", "min", "h", "0.001 s"],
    Dimension.TEMPERATURE: ["°C", "°F"],
}


@dataclass(frozen=True)
class Wanted:
    """A reading that a column may be chosen for."""

    name: str
    label: str
    help: str
    units: list[str]  # to choose from; none for a count
    fitting: list[str]  # the headings whose own unit suits it


@dataclass
class Preview:
    readings: list[Wanted]
    choice: Choice
    remembered: bool
    rows: int = 0
    problem: str = ""
    charts: list[Chart] = field(default_factory=list)

    @property
    def entry(self) -> str:
        return as_entry(self.choice.model_dump(exclude_defaults=True))


def preview(
    recording: Recording, *, kind: Kind, path: str, units: str, choice: Choice | None, without: Sequence[str] = ()
) -> Preview:
    """Try `choice`, or else propose one. No column is proposed for the readings named in `without`."""
    if not (row_model := row_model_at(kind.readings, path)):
        raise InvalidError.at("at", f"{kind.label} takes no recording there.")
    offered = sorted(number_names(row_model), key=lambda name: name in without)
    names = [name for name in offered if name not in without]
    table, recalled = StoredTable(recording), None
    if not choice and (use := last_use(recording, purpose_of(kind.name, path))):
        recalled = remembered(recording, use, names, table)
    if not choice:
        choice = recalled or proposed(recording, row_model, names, table)
        if kind.loading:
            choice = for_one_stage(table, choice)
    shown = Preview([wanted(row_model, name, table) for name in offered], choice, remembered=bool(recalled))
    try:
        rows = recorded_rows(table, choice, row_model)
    except RecordingError as problem:
        shown.problem = str(problem.message)
    else:
        shown.rows, shown.charts = (
            len(rows[1]),
            _charts(rows, row_model, [n for n in offered if n in choice.columns], units),
        )
    return shown


def wanted(row_model: type[Readings], name: str, table: StoredTable) -> Wanted:
    fitting = []
    for heading, unit in table.units.items():
        try:
            scale_of(unit, heading, name)
        except RecordingError:
            continue
        fitting.append(heading)
    offered = _OFFERED_UNITS.get(dimension_of(name), [unit_of(name)] if unit_of(name) else [])
    spec = reading_specs(row_model)[name]
    return Wanted(name, spec.label, spec.help, offered, fitting)


def _charts(rows: Rows, row_model: type[Readings], names: list[str], units: str) -> list[Chart]:
    """Draw each reading against the movement, or against time where the movement is all that was measured."""
    times = [name for name in names if dimension_of(name) is Dimension.DURATION]
    measured = [name for name in names if name not in times]
    if len(measured) > 1:
        across = next((name for name in measured if dimension_of(name) is Dimension.LENGTH), measured[0])
    elif measured and times:
        across = times[0]
    else:
        return []

    specs = reading_specs(row_model)
    shown = {name: shown_unit(name, units, bulk=specs[name].bulk) for name in names}

    def axis(name: str) -> Axis:
        label, symbol = specs[name].label, shown[name].symbol
        return Axis(f"{label} ({symbol})" if symbol else label)

    charts = []
    for name in (each for each in measured if each != across):
        x, y = (rows[0][each] / shown[each].size for each in (across, name))
        both = np.isfinite(x) & np.isfinite(y)
        x, y = x[both], y[both]
        kept = thinned(y, most=400)
        series = Series("", x[kept].tolist(), y[kept].tolist(), draw="line")
        charts.append(Chart(specs[name].label, axis(across), axis(name), [series]))
    return charts
