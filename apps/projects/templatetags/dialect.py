"""`{{ "Water content"|spelt:project.standard }}`. Every template has this filter, with no `load`."""

from django import template

from apps.domain.measures import spelling

register = template.Library()


@register.filter
def spelt(words: object, standard: str) -> str:
    """Put GeoLab's own words into a standard's dialect. Never give it a user's text."""
    return spelling.spelt(str(words), standard)
