"""What a kind gives a project's summary and charts, beyond the index and compaction figures that every project has."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .charts import Symbol

Stored = Mapping[str, Any]  # a test's results, which may be an imported one's with little in them


@dataclass(frozen=True)
class Measure:
    """A quantity that several kinds may give. It has one column in the summary, and at most one chart."""

    key: str  # its ending names its unit
    label: str
    head: str
    against_depth: bool = False
    log: bool = False
    proper_name: bool = False  # its label keeps its capital

    @property
    def in_a_sentence(self) -> str:
        return self.label if self.proper_name else self.label.lower()


@dataclass(frozen=True)
class Layers:
    """A table of results in which each row gives `measure`, under its key, from `top_mm` to `bottom_mm`."""

    table: str
    measure: Measure


@dataclass(frozen=True)
class InProject:
    name: str  # short, beside its figures and in legends. The test's variant follows it
    figures: Mapping[str, Measure]  # by the name of the result that gives each
    symbol: Symbol = "circle"
    remark: str = ""  # a sentence for the key under a table that holds its figures
    layers: Layers | None = None  # drawn at their own depths below the sample's top, in place of the one figure
    # σ3′ and the deviator stress of each specimen at failure. Total stresses have no place here.
    effective_failures: Callable[[Stored], Sequence[tuple[float, float]]] = lambda results: ()
