"""A test whose one specimen stays in a frame for days, and is loaded in timed stages."""

from collections.abc import Callable
from dataclasses import dataclass

from .charts import Chart
from .outcome import Calculation

STAGES = "stages"
STAGE_RECORDING = f"{STAGES}.0.recording"


@dataclass(frozen=True)
class Loading:
    """A kind that declares this gets a timer on each stage, a place on the home page, and one file for all its stages.

    Those go by the names of its readings. At the top it has `frame`, `initial_reading_mm`, `dial_falls`,
    `dial_restarts` and `stages`. A stage has `stress_kpa`, `started_at`, and its end reading `displacement_mm` or
    else `rows` (or a `recording`) of `elapsed_min` and `displacement_mm`.
    """

    # `Kind.charts` in two parts, so that a save sends the first alone. The worksheet fetches a stage's when it is open.
    curve_charts: Callable[[Calculation, str], list[Chart]]
    stage_charts: Callable[[Calculation, str, int], list[Chart]]  # the stages count from 0
    held_min: float = 24 * 60  # how long a load usually stays on
