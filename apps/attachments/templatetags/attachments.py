"""The card of photos and files, for the pages of samples and tests."""

from typing import Any

from django import template
from django.urls import reverse

from apps.attachments.models import MOST_MB, MOST_ON_A_SAMPLE
from apps.attachments.selectors import visible_attachments
from apps.attachments.services import is_removable
from apps.core.uploads import MOST_UPLOAD_MB
from apps.labtests.models import LabTest, Status
from apps.samples.models import Sample

register = template.Library()


@register.inclusion_tag("attachments/card.html", takes_context=True)
def attachments_of(context: template.Context, record: Sample | LabTest) -> dict[str, Any]:
    user, page = context["user"], "test" if isinstance(record, LabTest) else "sample"
    found = list(visible_attachments(user).filter(**{page: record}).order_by("created_at"))
    takes_files = not user.is_client and getattr(record, "status", "") != Status.VOID
    return {
        "user": user,
        "on_sample": page == "sample",
        "attached": [(each, is_removable(each, user)) for each in found if not each.removed_at],
        "removed": [each for each in found if each.removed_at],
        "action": takes_files and reverse(f"{page}-attach", args=[record.pk]),
        "limits": f"Up to {MOST_MB} MB each, {MOST_UPLOAD_MB} MB at a time and {MOST_ON_A_SAMPLE} for each sample.",
    }


@register.inclusion_tag("attachments/bench_sheet.html", takes_context=True)
def bench_sheet_of(context: template.Context, test: LabTest, *, in_review: bool = False) -> dict[str, Any]:
    """A defined test holds no readings that a reviewer could check, so its pages point to the paper that does."""
    kind = test.declaration
    if not kind.definition or test.status in (Status.IMPORTED, Status.VOID):
        return {}
    return {
        "attached": visible_attachments(context["user"]).filter(test=test, removed_at=None).order_by("created_at"),
        "asks": test.status != Status.APPROVED,
        "source": "subcontractor's report" if kind.subcontractor(test.calculation) else "bench sheet",
        "in_review": in_review,
        "plain": "notice info" if in_review else "ws-note is-info",
    }
