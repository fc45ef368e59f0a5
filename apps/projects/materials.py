"""Matching a sample's material to the project's specifications."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from apps.domain.measures.words import listed

from .models import Specification

_MOST_NAMED = 6


def specification_for(material: str, specifications: Iterable[Specification]) -> Specification | None:
    """The default is only for what names no material: natural ground must not fail as sub-base."""
    live = (each for each in specifications if not each.withdrawn)
    if material:
        return next((each for each in live if each.material.casefold() == material.casefold()), None)
    return next((each for each in live if each.default), None)


def near_miss(material: str, known: Iterable[str]) -> str:
    """Return the known material of which this one looks like a misspelling, or ""."""
    by_fold = {name.casefold(): name for name in known}
    if material.casefold() in by_fold:
        return ""
    return next((by_fold[near] for near in get_close_matches(material.casefold(), by_fold, 1, 0.8)), "")


def why_unspecified(material: str, live: Sequence[Specification]) -> str:
    """Say why none of a project's specifications applies to `material`, and what would mend that."""
    names = sorted(each.material for each in live)
    if material and (meant := near_miss(material, names)):
        return f'No specification names the material "{material}", so nothing is judged. Is it "{meant}"?'
    offered = listed([*names[:_MOST_NAMED], *(["others"] if names[_MOST_NAMED:] else [])])
    cause = f'No specification names the material "{material}"' if material else "The sample names no material"
    return f"{cause}, so nothing is judged. The project has specifications for {offered}."
