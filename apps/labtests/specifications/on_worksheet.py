"""The verdict as the worksheet's results panel shows it."""

from typing import Any

from django.urls import reverse

from apps.accounts.models import User
from apps.domain.calculation.charts import Chart
from apps.domain.presentation.dialect import spelt_answer, spelt_chart, texts_in
from apps.domain.presentation.entries import show_answer
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.decisions import DECISIONS
from apps.domain.specifications.verdicts import how_judged
from apps.labtests.models import LabTest, Status

_WORDS = {decision: words for decision, (words, _) in DECISIONS.items()}


def judged_answer(test: LabTest, user: User, units: str) -> dict[str, Any]:
    kind, calculation = test.declaration, test.calculation
    judgement = {} if test.status == Status.VOID else test.judgement
    charts: list[Chart] | None
    if kind.loading:  # a stage's charts are fetched when its tab is open
        charts = [spelt_chart(each, test.standard) for each in kind.loading.curve_charts(calculation, units)]
    else:
        charts = charts_with_limits(kind, calculation, judgement, units) or None
    answer = show_answer(kind, calculation, units, charts)
    answer = spelt_answer(answer, test.dialect, texts_in(test.readings))
    if judgement:
        answer["verdict"] = {
            "outcome": test.verdict,
            "decision": judgement.get("decision"),
            "words": _WORDS,
            "checks": test.checks,
            "specification": judgement["specification"]["name"],
            "specificationUrl": reverse("project-specifications", args=[test.project_id]),
            "how": how_judged(judgement),
            "linkUrl": "" if user.is_client else reverse("test-link", args=[test.pk]),
        }
    return answer
