"""AASHTO M 145: the group and the group index."""

from itertools import product

from ..calculation.sheet import Sheet
from ..measures.words import listed
from .results import Group, deciding, sole
from .soil import FINES_MM, Plasticity, Soil, across, percent, span, whole

_SIEVES_MM = (2.0, 0.425, FINES_MM)
_MATERIALS = {
    "A-1": "stone fragments, gravel and sand",
    "A-2": "silty or clayey gravel and sand",
    "A-3": "fine sand",
    "A-4": "silty soil",
    "A-5": "silty soil",
    "A-6": "clayey soil",
    "A-7": "clayey soil",
    "A-8": "peat or muck",
}


def _group(passing: tuple[int, ...], plasticity: Plasticity) -> tuple[str, str]:
    """Return the first group that fits, and why it does."""
    (p10, p40, fines), liquid, index = passing, plasticity.liquid_limit or 0, plasticity.index
    if p10 <= 50 and p40 <= 30 and fines <= 15 and index <= 6:
        return "A-1-a", "at most 50 % passes 2 mm, 30 % passes 0.425 mm and 15 % passes 0.075 mm, and PI is at most 6"
    if p40 <= 50 and fines <= 25 and index <= 6:
        return "A-1-b", "at most 50 % passes 0.425 mm and 25 % passes 0.075 mm, and PI is at most 6"
    if p40 > 50 and fines <= 10 and not index:
        return "A-3", "over 50 % passes 0.425 mm, at most 10 % passes 0.075 mm, and it is non-plastic"
    number = 4 + (liquid > 40) + 2 * (index > 10)
    why = f"LL is {'over' if liquid > 40 else 'not over'} 40 and PI is {'over' if index > 10 else 'not over'} 10"
    if fines <= 35:
        return f"A-2-{number}", f"at most 35 % passes 0.075 mm, {why}"
    why = f"over 35 % passes 0.075 mm, {why}"
    if number < 7:
        return f"A-{number}", why
    if index <= liquid - 30:
        return "A-7-5", f"{why} but not over LL − 30"
    return "A-7-6", f"{why} and over LL − 30"


def _group_index(group: str, fines: int, plasticity: Plasticity, sheet: Sheet) -> int:
    liquid, index = plasticity.liquid_limit, plasticity.index
    if liquid is None or group in ("A-1-a", "A-1-b", "A-3", "A-2-4", "A-2-5"):
        return 0
    formula, value = "0.01 × ({F} − 15) × ({PI} − 10)", (fines - 15) * (index - 10) / 100
    if not group.startswith("A-2"):
        formula = "({F} − 35) × (0.2 + 0.005 × ({LL} − 40)) + " + formula
        value = ((fines - 35) * liquid + 2 * (fines - 15) * (index - 10)) / 200  # in whole numbers, so ties are exact
    sheet.step("aashto.group_index", "Group index, before rounding", formula, value, F=fines, LL=liquid, PI=index)
    return max(whole(value), 0)


def aashto(soil: Soil, sheet: Sheet) -> Group:
    if soil.peat:
        return Group(group="A-8", name=_MATERIALS["A-8"], text="A-8", path=["It was identified as peat by inspection."])
    verdict = Group()
    spans = [span(soil.matrix, size) for size in _SIEVES_MM]
    tried = product(across(spans[0], 50), across(spans[1], 30, 50), across(spans[2], 10, 15, 25, 35))
    rounded = (tuple(map(whole, each)) for each in tried) if soil.matrix else ()
    gradings = [each for each in rounded if each[0] >= each[1] >= each[2]]
    if not gradings:
        sound = "a grading curve that does not rise" if soil.matrix else "a sieve analysis"
        verdict.leave_open([], [sound] + [soil.missing_limits] * (not soil.plasticity))
        return verdict
    passes = [f"{percent(bounds)} passes {size:g} mm" for size, bounds in zip(_SIEVES_MM, spans, strict=True)]
    verdict.path = [f"Of the soil finer than 75 mm, {listed(passes)}."]
    if known := soil.plasticity:
        limits = f"LL is {known.liquid_limit} and PI {known.index}." if known.index else known.in_words()
        verdict.path.append(limits)
    cases = list(product(gradings, soil.plasticities))
    groups: dict[tuple[object, ...], str] = {case: _group(*case)[0] for case in cases}
    sieves = [f"{size:g} mm" for size, (low, high) in zip(_SIEVES_MM, spans, strict=True) if low < high]
    tests = (f"sieving at {listed(sieves)}", soil.missing_limits)
    if not (group := sole(groups.values())):
        verdict.leave_open(sorted(groups.values()), deciding(groups, tests))
        return verdict
    verdict.group, verdict.name, verdict.text = group, _MATERIALS[group[:3]], group
    verdict.path.append(f"The first group that fits is {group}: {_group(*cases[0])[1]}.")
    distinct = {(passing[2], each) for passing, each in cases}
    working = sheet if len(distinct) == 1 else Sheet(sheet.standard)
    indices = {(fines, each): _group_index(group, fines, each, working) for fines, each in distinct}
    verdict.group_index = sole(indices.values())
    if verdict.group_index is None:
        verdict.needs = listed(deciding({case: str(index) for case, index in indices.items()}, tests))
        verdict.path.append(f"Its group index needs {verdict.needs}.")
    else:
        verdict.text = f"{group}({verdict.group_index})"
        verdict.path.append(f"Its group index is {verdict.group_index}.")
    return verdict
