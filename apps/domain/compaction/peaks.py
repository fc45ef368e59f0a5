"""Which peak a Proctor test stands for: its effort, and whether it is corrected for oversize."""

from collections.abc import Mapping
from typing import Any, TypedDict

from ..calculation.sheet import Source
from ..mechanics.compaction import compactive_energy_kj_m3
from ..presentation.display import Shown, show_result
from .apparatus import EFFORTS
from .proctor_sheet import PEAK_KEYS, ProctorResults, is_corrected

NON_STANDARD = "non-standard"
_SAME_ENERGY = 0.1


class Peak(TypedDict):
    """The peak that field tests are judged against. Its figures are keyed as an uncorrected peak's are."""

    test: str
    effort: str | None
    corrected: bool
    standard: str
    results: dict[str, float | None]
    reported: dict[str, str | None]


def effort_of(proctor: Source) -> str | None:
    """An imported curve may not say what effort made it; one worked out here always has an energy."""
    effort: str | None = proctor.readings.get("effort", "standard" if proctor.results.get("energy_kj_m3") else None)
    return NON_STANDARD if effort and _departs_from(effort, proctor) else effort


def _departs_from(name: str, proctor: Source) -> bool:
    """Whether a rammer, drop or count of its own gave the test another energy than its effort stands for."""
    energy = proctor.results.get("energy_kj_m3")
    if not energy or proctor.readings.keys().isdisjoint(("layers", "blows", "rammer_kg", "drop_mm")):
        return False
    effort = EFFORTS[proctor.standard][name]
    usual = compactive_energy_kj_m3(
        effort.layers, effort.blows[0], effort.rammer_kg, effort.drop_mm, effort.moulds_cm3[0]
    )
    return bool(abs(energy - usual) > _SAME_ENERGY * usual)


def peak_of(test: Source) -> Peak | None:
    """Return the peak of a Proctor test that has one."""
    if test.kind != "proctor" or not test.results.get(PEAK_KEYS[0]):
        return None
    used = used_keys(test.results)
    return {
        "test": test.id,
        "effort": effort_of(test),
        "corrected": is_corrected(test.results),
        "standard": test.standard,
        "results": {key: test.results.get(own) for key, own in used.items()},
        "reported": {key: test.reported.get(own) for key, own in used.items()},
    }


def used_keys(results: Mapping[str, Any]) -> dict[str, str]:
    """Return, for the maximum and the optimum, the key of the one that is used."""
    return {key: f"corrected_{key}" if is_corrected(results) else key for key in PEAK_KEYS}


def show_peak(peak: Peak, key: str, units: str) -> Shown:
    return show_result(ProctorResults, key, peak["results"], peak["reported"], peak["standard"], units)


def peak_words(peak: Peak) -> str:
    """Return such as "modified, corrected"."""
    return ", ".join(filter(None, (peak["effort"] or "effort not stated", "corrected" if peak["corrected"] else "")))
