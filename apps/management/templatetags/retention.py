"""A sample's retention date, for its own page, whose view cannot import this app."""

from django import template

from apps.management.retention.selectors import Kept, kept, usual_days
from apps.samples.models import Sample

register = template.Library()


@register.simple_tag
def retention_of(sample: Sample) -> Kept | None:
    return kept(sample, usual_days()) if sample.is_in_store else None
