"""What every list of tests shares: headings that sort, and the bar of actions for the ticked rows."""

from django import template
from django.utils.html import format_html

from apps.labtests.models import LabTest
from apps.labtests.pages.rows import depth_of
from apps.labtests.pages.sorting import STAFF_ORDERS
from apps.labtests.review.actions import actions_for

register = template.Library()


@register.simple_tag(takes_context=True)
def sort_link(context: template.Context, name: str, label: str) -> str:
    """Return a heading's text, as a link where the list can be sorted by it. An excerpt's leads to the whole list."""
    sorting = context.get("sorting")
    if whole_list := context.get("excerpt_of"):
        sort = f"-{name}" if STAFF_ORDERS[name].falls_first else name
        joint = "&" if "?" in whole_list else "?"
        return format_html('<a class="sort" href="{}{}sort={}">{}</a>', whole_list, joint, sort, label)
    if not sorting or name not in sorting.orders:
        return label
    query = context["request"].GET.copy()
    for place in ("before", "page", "test"):
        query.pop(place, None)
    query["sort"] = sorting.after_click_on(name)
    if name != sorting.name:
        return format_html('<a class="sort" href="?{}">{}</a>', query.urlencode(), label)
    way, words = ("falling", sorting.order.falling) if sorting.falling else ("rising", sorting.order.rising)
    link = '<a class="sort {}" href="?{}">{}<span class="unseen">, sorted {}</span></a>'
    return format_html(link, way, query.urlencode(), label, words)


@register.inclusion_tag("lists/bar.html", takes_context=True)
def ticked_bar(context: template.Context) -> dict[str, object]:
    """One bar serves every `lists/tick.html` on its page."""
    actions = actions_for(context["user"])
    return {
        "usual": [action for action in actions if not action.rare],
        "rare": [action for action in actions if action.rare],
        "back": context["request"].get_full_path(),
    }


@register.filter
def whereabouts(test: LabTest) -> str:
    """Return the hole and the depth, by which a site investigation knows a sample. Its reference may be a mere "1"."""
    return ", ".join(filter(None, (str(test.sample.location or ""), depth_of(test.sample, test.project.units))))
