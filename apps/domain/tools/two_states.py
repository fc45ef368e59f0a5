"""One soil before and after it is soaked, dried, swelled or compacted. Its solids are the same in both."""

import math
import re
from dataclasses import replace
from typing import Any

from pydantic import create_model

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Mass, Percent, VolumePerVolume
from ..calculation.fields import Results, reading, reading_of, result
from ..calculation.sheet import Sheet
from .phase import Givens, PhaseResults, givens_of, phase_results
from .queries import examine
from .relations import SOIL, USUAL_SIZE, Quantity, Relations
from .state import Packing, WaterReadings, found, given
from .working import show_working

_CHANGE = "From one to the other"
_MARKS = {"initial": "₁", "final": "₂"}
_CHANGING = re.compile(r"\b(?:Vw|Va|Vv|V|Mw|M|Msat)\b")  # the amounts that hold water or air
_COMMON = ("mass_g", "volume_cm3", "water_content_pct", "void_ratio", "saturation_pct", "bulk_density_mg_m3")
_EITHER_WAY = (-USUAL_SIZE[1], USUAL_SIZE[1])


def _marked(text: str, state: str) -> str:
    return _CHANGING.sub(lambda amount: amount[0] + _MARKS[state], text)


def _in_state(quantity: Quantity, state: str) -> Quantity:
    label = f"{state.capitalize()} {quantity.label.lower()}"
    return replace(quantity, label=label, top=_marked(quantity.top, state), bottom=_marked(quantity.bottom, state))


TWO_STATES = Relations(
    state=("Vs", "Ms", "Vw₁", "Va₁", "Vw₂", "Va₂"),
    others=SOIL.others,
    sums={_marked(symbol, state): _marked(text, state) for state in _MARKS for symbol, text in SOIL.sums.items()},
    wholes=("V₁", "V₂"),
    quantities={
        "volume_change_pct": Quantity("Change in volume", "V₂ − V₁", "V₁", "100", (-60, 100), "any"),
        "water_content_change_pct": Quantity("Change in water content", "Mw₂ − Mw₁", "Ms", "100", (-150, 150), "any"),
        "water_added_g": Quantity("Water added", "Mw₂ − Mw₁", "", "ρw", _EITHER_WAY, "any"),
        "water_added_l_m3": Quantity("Water added per initial volume", "Vw₂ − Vw₁", "V₁", "1000", (-800, 1000), "any"),
        **{f"{state}.{name}": _in_state(each, state) for state in _MARKS for name, each in SOIL.quantities.items()},
    },
)


class _Specimen(Packing, Givens):
    pass


def _showing(name: str, *shown: str) -> Any:
    """Return the phase solver's givens as one group, with all but the `shown` ones folded away."""
    fields: dict[str, Any] = {
        each: (declared.annotation, reading_of(_Specimen, each, section="", more=each not in shown))
        for each, declared in _Specimen.model_fields.items()
    }
    return create_model(name, __base__=_Specimen, **fields)


InitialState = _showing("InitialState", *_COMMON, "dry_mass_g", "specific_gravity", "dry_density_mg_m3")
FinalState = _showing("FinalState", *_COMMON, "dry_density_mg_m3")


class TwoStatesReadings(WaterReadings):
    order = ("initial", "final", "same_volume", "same_water_content", "water_added_g", "volume_change_pct")

    initial: InitialState | None = reading("Initial state")  # type: ignore[valid-type]
    final: FinalState | None = reading("Final state")  # type: ignore[valid-type]
    same_volume: bool = reading("Same volume", default=False, section=_CHANGE)
    same_water_content: bool = reading("Same water content", default=False, section=_CHANGE)
    water_added_g: Mass | None = given("water_added_g", TWO_STATES, section=_CHANGE, help="Negative if it dries.")
    volume_change_pct: Percent | None = given(
        "volume_change_pct", TWO_STATES, gt=-100, section=_CHANGE, help="Of the initial volume. Negative if it shrinks."
    )
    water_added_l_m3: VolumePerVolume | None = given(
        "water_added_l_m3", TWO_STATES, gt=-1000, section=_CHANGE, more=True
    )
    water_content_change_pct: Percent | None = given("water_content_change_pct", TWO_STATES, section=_CHANGE, more=True)


class TwoStatesResults(Results):
    water_content_change_pct: Percent | None = found("water_content_change_pct", "0.1", TWO_STATES)
    water_added_g: Mass | None = found("water_added_g", "0.1", TWO_STATES)
    water_added_l_m3: VolumePerVolume | None = found("water_added_l_m3", "0.1", TWO_STATES)
    volume_change_pct: Percent | None = found("volume_change_pct", "0.1", TWO_STATES, possible=(-100, math.inf))
    initial: PhaseResults = result("Initial", default=PhaseResults())
    final: PhaseResults = result("Final", default=PhaseResults())


def calculate(readings: TwoStatesReadings, sheet: Sheet) -> TwoStatesResults:
    givens = dict(readings)
    for state in _MARKS:
        typed = givens_of(getattr(readings, state) or _Specimen(), sheet, state)
        givens |= {f"{state}.{name}": value for name, value in typed.items()}
    for flag, change in (("same_volume", "volume_change_pct"), ("same_water_content", "water_content_change_pct")):
        if givens[flag] and givens[change]:
            sheet.refuse(change, f"This change cannot go with the {flag.replace('_', ' ')}. Clear one of the two.")
            return TwoStatesResults()
        if givens[flag]:
            givens[change] = 0
    solution = examine(givens, readings.water, sheet, relations=TWO_STATES)
    soils, values = solution.soils, solution.values
    if soils.freedom > 0 and (soils.givens or not sheet.findings):
        sheet.incomplete(
            f"To fix both states, give {soils.freedom} more, independent of each other. "
            "Nothing but the solids is taken to stay the same unless you say so."
        )
    changes = [name for name in TwoStatesResults.model_fields if name not in _MARKS]
    wanted = [*changes, *(f"{state}.{name}" for state in _MARKS for name in PhaseResults.model_fields)]
    show_working(solution, readings.water, sheet, wanted)
    return TwoStatesResults(
        initial=phase_results(values, "initial."),
        final=phase_results(values, "final."),
        **{name: values[name] for name in changes},
    )


TOOL = Calculator(
    name="two_states",
    label="Two states of one soil",
    help="A soil before and after it is soaked, dried or compacted. Give what you know, and what stays the same.",
    readings=TwoStatesReadings,
    results=TwoStatesResults,
    calculate=calculate,
)
