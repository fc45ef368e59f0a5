"""The demo laboratory's accreditation, and what its engineer signs with. None of it is anybody's."""

import typst

from apps.accounts.models import User
from apps.accounts.services import save_laboratory, save_signatory
from apps.domain.registry import KINDS
from apps.reports.logo import save_mark, save_signature

_IN_SCOPE = ("water_content", "atterberg", "sieve", "hydrometer", "proctor", "sand_cone", "nuclear_gauge")
_PICTURE = b'#set page(width: auto, height: auto, margin: 2pt, fill: none)\n#set text(fill: rgb("#1f3a7a"))\n'
_MARK = b"#box(stroke: 1.2pt + rgb(31, 58, 122), radius: 3pt, inset: 5pt, align(center)[*DEMO* \\ MARK])"
_SIGNATURE = b"#pad(y: 3pt)[_Demo signature_]"


def set_up(*, manager: User, engineer: User) -> None:
    save_laboratory(
        actor=manager,
        accreditation="Example accreditation, laboratory no. 0000",
        scope=[method.key(name) for name in _IN_SCOPE for method in KINDS[name].published],
        disclaimer="This laboratory and its results are made up, to show GeoLab.",
    )
    save_mark(_drawn(_MARK), actor=manager)
    save_signatory(engineer, actor=engineer, title="Demo Engineer", licence="Licence no. 0000")
    save_signature(_drawn(_SIGNATURE), actor=engineer)


def _drawn(source: bytes) -> bytes:
    return typst.compile(_PICTURE + source, format="png", ppi=600, ignore_system_fonts=True)
