"""What a sample's grading says of the stones that a Proctor mould cannot take."""

from collections.abc import Sequence

from ..calculation.sheet import Sheet
from ..measures.rounding import plain, round_to
from ..mechanics.grading import SIEVED, passing_at, points_of
from .apparatus import Scalping
from .oversize import NEGLIGIBLE_PCT

_AGREEMENT_PCT = 5


def check_against_grading(sheet: Sheet, scalpings: Sequence[Scalping], corrected_for: float | None) -> None:
    """Warn where the sample has more stones than the method takes, or stones that were not corrected for.

    `scalpings` are those of each method that the test may have followed. No result rests on the grading.
    """
    grading = next((sheet.sources[kind] for kind in SIEVED if kind in sheet.sources), None)
    if grading is None:
        return
    curve = points_of(grading.results.get("passing"))
    shares = [(each, 100 - pct) for each in scalpings if (pct := passing_at(curve, each.sieve_mm)) is not None]
    if not shares:
        return
    allowed = [(each, share) for each, share in shares if round_to(share, "1") <= each.most_retained_pct]
    scalping, share = (allowed or shares)[0]
    facts = f"{grading.label} has {share:.0f} % retained on {plain(scalping.sieve_mm)} mm"
    if not allowed:
        if not any(each["code"] in ("too_much_oversize", "wrong_method") for each in sheet.findings):
            limit = f"{scalping.name} allows {plain(scalping.most_retained_pct)} %"
            sheet.warn("too_much_oversize", f"{facts}, and {limit}.", "oversize.retained_pct")
    elif corrected_for is None and round_to(share, "1") > NEGLIGIBLE_PCT:
        advice = "Above 5 % the peak needs the oversize correction: give the share, or the masses, under Oversize."
        sheet.warn("oversize_uncorrected", f"{facts}. {advice}", "oversize.retained_pct")
    elif corrected_for is not None and all(abs(each - corrected_for) > _AGREEMENT_PCT for _, each in allowed):
        sheet.warn("inconsistent", f"{facts}, but the oversize here is {corrected_for:.0f} %.", "oversize.retained_pct")
