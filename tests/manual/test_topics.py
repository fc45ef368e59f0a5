"""Each page of the application has its own help, and the manual claims no page that is gone."""

from fnmatch import fnmatchcase

from django.urls import URLResolver, get_resolver

from apps.domain.registry import KINDS
from apps.manual.topics import claims, help_with


def route_names(patterns):
    for each in patterns:
        if not isinstance(each, URLResolver):
            yield each.name
        elif not str(each.pattern).startswith(("api/", "help/")):
            yield from route_names(each.url_patterns)


ROUTES = set(filter(None, route_names(get_resolver().url_patterns)))


def test_every_route_outside_the_api_has_its_help():
    """Even a route that gives a file shows a page, with its Help link, when it refuses."""
    assert {"home", "oven", "test"} <= ROUTES
    assert sorted(name for name in ROUTES if not help_with(name)) == []


def test_every_claim_names_a_route_or_a_method():
    topics = ROUTES | {"client", "method-other"} | {f"method-{kind}" for kind in KINDS}
    assert [claim for claim, _ in claims() if not any(fnmatchcase(topic, claim) for topic in topics)] == []
