"""What is doubtful about a sample: in its tests taken together, its material and its dates."""

from collections.abc import Sequence

from django.utils import timezone

from apps.accounts.models import User
from apps.domain.calculation.sheet import Finding, finding_of
from apps.domain.measures.dates import doubt_of_date
from apps.projects.materials import near_miss, specification_for, why_unspecified
from apps.projects.selectors import materials_of

from .models import Sample
from .selectors import summary_for

_MOST_DOUBTS = 20
_DATES = {"sampled_on": "The date sampled", "received_on": "The date received"}


def findings_of(sample: Sample, user: User) -> list[Finding]:
    """For many samples, prefetch `project__specifications`."""
    return [*summary_for(sample, user).get("findings", ()), *own_findings(sample)]


def own_findings(sample: Sample) -> list[Finding]:
    """Return the doubts about what was typed for the sample itself."""
    findings = date_findings(sample)
    live = [each for each in sample.project.specifications.all() if not each.withdrawn] if sample.material else []
    if live and not specification_for(sample.material, live):
        # Natural ground has no specification, so only a likely misspelling is worth a warning here.
        misspelt = near_miss(sample.material, (each.material for each in live))
        why = why_unspecified(sample.material, live)
        findings.append(finding_of("no_specification", "warning" if misspelt else "info", why, "material"))
    return findings


def doubts_of_delivery(samples: Sequence[Sample]) -> list[str]:
    """Name each doubtful date and misspelt material of one project's new samples once, with the first that has it."""
    specified = materials_of(samples[0].project) if samples else []
    doubts: dict[str, Sample] = {}
    for sample in samples:
        for finding in date_findings(sample):
            doubts.setdefault(finding["message"], sample)
    for material, sample in {each.material: each for each in reversed(samples) if each.material}.items():
        if meant := near_miss(material, specified):
            doubts[f'No specification names the material "{material}". Is it "{meant}"?'] = sample
    return [f"Sample {sample.reference}: {doubt}" for doubt, sample in doubts.items()][:_MOST_DOUBTS]


def date_findings(sample: Sample) -> list[Finding]:
    today = timezone.localdate()
    doubts = {name: doubt_of_date(label, getattr(sample, name), today) for name, label in _DATES.items()}
    return [finding_of("unusual", "warning", message, name) for name, message in doubts.items() if message]
