"""How sure a result is: its budget, found by nudging the readings through the kind's own `calculate`.

    measurement = Measurement(KINDS["water_content"], {"trials": [{"tare_g": 20, "wet_g": 80, "dry_g": 70}]}, "astm")
    found = budgets(
        measurement,
        inputs=[
            Input("Wet mass", "Resolution of balance B1", 0.003, (Move("trials.0.wet_g"),), unit="g"),
            # One input, however many readings it moves: this scale error cancels in the ratio of masses.
            Input("Scale of the balance", "Certificate 17", 1e-4, scaling("trials.*.tare_g", "trials.*.wet_g", ...)),
        ],
        precision=[Precision("water_content_pct", 0.5, source="20 pairs of duplicates", degrees=20)],
    )
    found["water_content_pct"].expanded

`inputs` says what may be moved, `budget` what comes of it, and `propagation` how. `Measurement.values` and
`Measurement.columns` list all that one test has to move. `close_calls_of_sample` finds the classes in doubt.
"""

from ..measures.stating import to_two_figures
from .budget import Budget, Row
from .carrying import with_carried_precision
from .classes import CloseCall, close_calls, close_calls_of_sample
from .inputs import Input, Move, Precision, UncertaintyError, scaling, shifting
from .measurement import Measurement
from .propagation import budgets

__all__ = [
    "Budget",
    "CloseCall",
    "Input",
    "Measurement",
    "Move",
    "Precision",
    "Row",
    "UncertaintyError",
    "budgets",
    "close_calls",
    "close_calls_of_sample",
    "scaling",
    "shifting",
    "to_two_figures",
    "with_carried_precision",
]
