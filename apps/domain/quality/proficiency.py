"""The scores of a proficiency round. A verdict is on the score as it is printed, to two places."""

from math import hypot
from typing import Literal

from ..measures.rounding import round_to

Verdict = Literal["satisfactory", "questionable", "unsatisfactory"]
SCORE_STEP = "0.01"


def z_score(result: float, assigned: float, deviation: float) -> float:
    """Return z = (x − assigned) / σ, where σ is the scheme's standard deviation for proficiency."""
    return (result - assigned) / deviation


def en_number(result: float, assigned: float, expanded: float, assigned_expanded: float) -> float:
    """Return En = (x − assigned) / √(U² + Uref²), from the expanded uncertainties of the two values."""
    return (result - assigned) / hypot(expanded, assigned_expanded)


def z_verdict(z: float) -> Verdict:
    """Up to 2 in size is satisfactory, and 3 or more is unsatisfactory."""
    size = abs(round_to(z, SCORE_STEP))
    if size <= 2:
        return "satisfactory"
    return "questionable" if size < 3 else "unsatisfactory"


def en_verdict(en: float) -> Verdict:
    """Beyond 1 in size, the laboratory has a bias or claims too small an uncertainty."""
    return "satisfactory" if abs(round_to(en, SCORE_STEP)) <= 1 else "unsatisfactory"
