"""The published methods that a report can cite, and how each is printed: with its edition, and any reservation."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypedDict

from ..measures.standards import STANDARD_NAMES

AS_SUPPLIED = "As supplied"


class Accreditation(TypedDict):
    """How the laboratory's scope names one method. A blank part is left as GeoLab has it."""

    designation: str
    edition: str


Accredited = Mapping[str, Accreditation]  # by `Method.key`


@dataclass(frozen=True)
class Method:
    kind: str
    designation: str  # as the kind's `method` writes it
    edition: str  # printed until the laboratory sets its own
    withdrawn: int | None = None  # the year

    @property
    def key(self) -> str:
        """One designation, such as BS 1377-2, covers several kinds, and a laboratory's scope lists each."""
        return f"{self.kind}:{self.designation}"

    @property
    def family(self) -> str:
        return self.designation.split()[0].lower()

    def printed(self, standard: str, own: Accreditation | None = None) -> str:
        """Return such as "ASTM D422-63 (withdrawn 2016)", for a test made under `standard`."""
        designation, edition = self.designation, self.edition
        if own and own["designation"]:  # our edition is of our designation, and may not exist for another
            designation, edition = own["designation"], ""
        edition = (own and own["edition"]) or edition
        joint = "-" if designation.startswith(("ASTM", "AASHTO")) else ":"
        reservations = []
        if self.withdrawn:
            reservations.append(f"withdrawn {self.withdrawn}")
        if self.family != standard:
            reservations.append(f"borrowed from {STANDARD_NAMES[self.family]}")
        name = designation + (joint + edition if edition else "")
        return f"{name} ({'; '.join(reservations)})" if reservations else name


_BS_INDEX, _BS_IN_PLACE, _OVERSIZE = {"BS 1377-2": "1990"}, {"BS 1377-9": "1990"}, {"ASTM D4718": "15"}
_GRAIN_SIZE = {"IS 2720 (Part 4)": "1985", **_BS_INDEX, "ISO 17892-4": "2016"}
_AASHTO_PROCTORS = {"AASHTO T 99": "22", "AASHTO T 180": "22"}
_EDITIONS: dict[str, dict[str, str]] = {
    "water_content": {
        "ASTM D2216": "19", "ASTM D4944": "18", "AASHTO T 265": "22", "AASHTO T 217": "14",
        "IS 2720 (Part 2)": "1973", **_BS_INDEX, "ISO 17892-1": "2014",
    },
    "specific_gravity": {
        "ASTM D854": "14", "AASHTO T 100": "22", "IS 2720 (Part 3)": "1980", **_BS_INDEX, "ISO 17892-3": "2015",
    },
    "sieve": {"ASTM D6913": "17", "AASHTO T 27": "20", "AASHTO T 11": "20", **_GRAIN_SIZE},
    "hydrometer": {"ASTM D422": "63", "ASTM D7928": "17", "AASHTO T 88": "20", **_GRAIN_SIZE},
    "pipette": _GRAIN_SIZE,
    "atterberg": {
        "ASTM D4318": "17", "AASHTO T 89": "22", "AASHTO T 90": "20", "IS 2720 (Part 5)": "1985", **_BS_INDEX,
        "ISO 17892-12": "2018",
    },
    "shrinkage_limit": {
        "ASTM D4943": "18", "ASTM D427": "04", "AASHTO T 92": "97", "IS 2720 (Part 6)": "1972", **_BS_INDEX,
    },
    "linear_shrinkage": {"IS 2720 (Part 20)": "1992", **_BS_INDEX},
    "proctor": {
        "ASTM D698": "12", "ASTM D1557": "12", **_OVERSIZE, **_AASHTO_PROCTORS, "AASHTO T 272": "18",
        "IS 2720-7": "1980", "IS 2720-8": "1983", "BS 1377-4": "1990",
    },
    "sand_cone": {"ASTM D1556": "15", "AASHTO T 191": "14", "IS 2720-28": "1974", **_BS_IN_PLACE, **_OVERSIZE},
    "core_cutter": {"ASTM D2937": "17", "IS 2720-29": "1975", **_BS_IN_PLACE, **_OVERSIZE},
    "rubber_balloon": {"ASTM D2167": "15", "IS 2720-34": "1972", **_OVERSIZE},
    "nuclear_gauge": {"ASTM D6938": "17", "AASHTO T 310": "22", **_BS_IN_PLACE, **_OVERSIZE},
    "wax_density": {"ASTM D7263": "21", "AASHTO T 233": "02", **_BS_INDEX, "ISO 17892-2": "2014"},
    "relative_density": {"ASTM D4254": "16", "IS 2720-14": "1983", "BS 1377-4": "1990"},
}  # fmt: skip
_WITHDRAWN = {"ASTM D422": 2016, "ASTM D427": 2008}

METHODS: dict[str, tuple[Method, ...]] = {
    kind: tuple(Method(kind, name, edition, _WITHDRAWN.get(name)) for name, edition in editions.items())
    for kind, editions in _EDITIONS.items()
}


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    """One pass finds them all, so that a laboratory's own wording is never taken for another designation."""
    return re.compile("|".join(rf"{re.escape(method.designation)}(?!\d)" for method in METHODS[kind]))


def cite(kind: str, followed: Sequence[str], standard: str, accredited: Accredited | None = None) -> str:
    """Join what a test followed into one line, with each published method in it printed in full."""
    line = "; ".join(dict.fromkeys(followed))
    if kind not in METHODS:
        return line
    methods = {method.designation: method for method in METHODS[kind]}

    def printed(found: re.Match[str]) -> str:
        method = methods[found[0]]
        return method.printed(standard, (accredited or {}).get(method.key))

    return _pattern(kind).sub(printed, line)
