"""Calculators that belong to no test. `engine.evaluate` runs them."""

from ..calculation.declaration import Calculator
from . import blend, borrow, classify, passes, phase, settlement, shrinkage, two_states, water_to_add

TOOLS: dict[str, Calculator] = {
    module.TOOL.name: module.TOOL
    for module in (classify, phase, two_states, shrinkage, borrow, water_to_add, passes, settlement, blend)
}
