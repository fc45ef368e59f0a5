"""Calculators that belong to no test. `engine.evaluate` runs them."""

from ..declaration import Calculator
from . import blend, borrow, classify, passes, phase, settlement, water_to_add

TOOLS: dict[str, Calculator] = {
    module.TOOL.name: module.TOOL for module in (classify, phase, borrow, water_to_add, passes, settlement, blend)
}
