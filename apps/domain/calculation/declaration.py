"""The one declaration of a kind of test, or of a tool."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..measures.standards import STANDARDS, Standard
from .charts import Chart
from .fields import Readings, Results
from .outcome import Calculation
from .sheet import Sheet, Source


@dataclass(frozen=True, kw_only=True, eq=False)
class Calculator:
    """Readings in, results out. A tool is just this."""

    name: str
    label: str
    help: str
    readings: type[Readings]
    results: type[Results]
    # Pure. It never raises for any readings that the model accepts: it tells the sheet and returns what can be had.
    calculate: Callable[[Any, Sheet], Results]
    # Takes a calculation, which may be a stored or imported one with little in it, and a unit system.
    charts: Callable[[Calculation, str], list[Chart]] = lambda calculation, units: []


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind(Calculator):
    """A kind of test."""

    # The method's designation, such as "ASTM D1557 Method A", for these readings under this standard.
    method: Callable[[Any, Standard], str]
    standards: tuple[Standard, ...] = STANDARDS
    uses: tuple[str, ...] = ()  # the kinds that it may draw inputs from
    wants_family: Callable[[Any], bool] = lambda readings: False
    # What makes two tests of this kind two properties and not repeats, such as a Proctor's effort.
    variant: Callable[[Source], str] = lambda test: ""
    in_place: bool = False  # a field density test, which joins the compaction log
    schedules: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # minutes, by method or standard
    readings_version: int = 1
    calculation_version: int = 1  # raise it whenever the same readings give other results
