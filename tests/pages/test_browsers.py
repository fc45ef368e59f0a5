"""The scripts keep to the oldest browsers that the manual states. Chromium, which runs the tests, would not notice."""

import re

from tests.support.lab import ROOT

TOO_NEW_FOR_SAFARI_15 = {
    "a lookbehind": r"\(\?<[=!]",
    "a static block": r"\bstatic\s*\{",
    "an import attribute": r"""["']\s+(with|assert)\s*\{\s*type""",
    "a regular expression's v flag": r"/[dgimsy]*v[dgimsy]*\.(test|exec)\(",
    "a copying array method": r"\.(toSorted|toReversed|toSpliced|with)\(",
    "a set method": r"\.(union|intersection|difference|isSubsetOf|isSupersetOf|isDisjointFrom)\(",
    "an iterator helper": r"\.(keys|values|entries)\(\)\.(map|filter|find|some|every|reduce|toArray)\(",
    "a newer static method": r"AbortSignal\.(timeout|any)|\.groupBy\(|withResolvers|fromAsync|URL\.(canParse|parse)",
    "a newer element method": r"requestSubmit|showPicker|Popover\(|checkVisibility|requestIdleCallback",
}


def test_no_script_uses_what_safari_15_lacks():
    scripts = [file for folder in ("static", "templates") for file in (ROOT / folder).rglob("*.js")]
    assert scripts
    found = [
        f"{file.relative_to(ROOT)} has {what}"
        for file in scripts
        for what, pattern in TOO_NEW_FOR_SAFARI_15.items()
        if re.search(pattern, re.sub(r"(?m)^\s*//.*", "", file.read_text("utf-8")))
    ]
    assert found == []
