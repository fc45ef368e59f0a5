"""A project's tabs, and the pages under each."""

from dataclasses import dataclass

from django import template
from django.http import HttpRequest
from django.urls import reverse

from apps.accounts.access import user_of
from apps.projects.models import Project

register = template.Library()


@dataclass(frozen=True)
class Tab:
    label: str
    pages: dict[str, str]  # each page's label, by its route's name. The tab opens on the first
    also: tuple[str, ...] = ()  # other routes that stand under it


@dataclass(frozen=True)
class Link:
    label: str
    address: str
    current: bool


_TOGETHER = {"project-summary": "Summary", "project-charts": "Charts"}
_COMPACTION = {"project-compaction": "Compaction"}
_SPECIFICATIONS = {"project-specifications": "Specifications"}
_FILES = {"project-files": "Photos and files"}
STAFF_TABS = (
    Tab("Overview", {"project": "Overview"}),
    Tab("Samples", {"project-samples": "All samples", "schedule": "Schedule", **_FILES}),
    Tab("Tests", {"project-tests": "All tests", **_TOGETHER, **_SPECIFICATIONS}),
    Tab("Compaction", _COMPACTION),
    Tab(
        "Reports",
        {
            "project-reports": "All reports",
            "project-distribution": "Distribution list",
            "project-exchange": "Import and export",
        },
        ("report-tests",),
    ),
)
CLIENT_TABS = (
    Tab("Overview", {"project-overview": "Overview"}),
    Tab("Certificates", {"project-reports": "Certificates"}),
    Tab("Results", {"project-tests": "All results", **_TOGETHER, **_COMPACTION, **_SPECIFICATIONS}),
    Tab("Samples", {"project-samples": "Samples"}, ("project",)),
    Tab("Files", {**_FILES, "project-exchange": "Export"}),
)


@register.inclusion_tag("project/tabs.html")
def project_tabs(request: HttpRequest, project: Project) -> dict[str, list[Link]]:
    here = request.resolver_match and request.resolver_match.url_name
    tabs, pages = [], []
    for tab in CLIENT_TABS if user_of(request).is_client else STAFF_TABS:
        links = [Link(label, reverse(name, args=[project.pk]), name == here) for name, label in tab.pages.items()]
        current = here in (*tab.pages, *tab.also)
        tabs.append(Link(tab.label, links[0].address, current))
        if current and len(links) > 1:
            pages = links
    return {"tabs": tabs, "pages": pages}
