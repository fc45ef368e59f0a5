"""The demo laboratory's own tests: pH and organic matter, which it does itself, and salts, which it sends out."""

from typing import TYPE_CHECKING, Any

from apps.accounts.definitions.services import save_definition
from apps.accounts.models import Definition
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification

from .readings import Soil

if TYPE_CHECKING:
    from . import _Demo

_MADE_GROUND = Soil("Dark brown gravelly clay with brick and ash", 0.05, 2.0, 38, 21, 22.0, 1.70, 18.0)
_EXTRACT = "SOLID_21 WATER EXTRACT"
_DEFINITIONS: tuple[dict[str, Any], ...] = (
    {
        "name": "pH",
        "method": "BS 1377-3:2018, electrometric",
        "results": [{"label": "pH", "places": 1, "usual_from": 3, "usual_to": 12, "ags_code": "PH"}],
    },
    {
        "name": "Organic matter",
        "method": "BS 1377-3:2018, dichromate oxidation",
        "results": [{"label": "Organic matter", "unit": "%", "places": 1, "ags_code": "OGM"}],
    },
    {
        "name": "Water-soluble salts",
        "method": "BS 1377-3:2018, 2:1 extract",
        "subcontractor": "Example Analytical",
        "results": [
            {"label": "Sulfate", "unit": "mg/l", "figures": 2, "ags_code": "WS", "ags_type": _EXTRACT},
            {"label": "Chloride", "unit": "mg/l", "figures": 2, "ags_code": "WCL", "ags_type": _EXTRACT},
        ],
    },
)
# Each sample's depth, pH, sulfate and chloride.
_FOUND = ((0.5, "6.84", "640", "42"), (1.5, "7.62", "183", "<10"), (2.5, "7.91", "<10", "<10"))


def survey(demo: "_Demo") -> None:
    manager, engineer = demo.users["manager"], demo.users["engineer"]
    ph, organic, salts = (save_definition(Definition(), actor=manager, **each).defined for each in _DEFINITIONS)
    project = demo.project("Example Estates", code="CH-52", name="Depot Road ground chemistry", standard="bs")
    limits = [
        {"kind": "other", "definition": ph.id, "result": "ph_value", "least": "5.5"},
        {"kind": "other", "definition": salts.id, "result": "sulfate_value", "most": "500"},
    ]
    rules = {"limits": limits}
    save_specification(Specification(), actor=engineer, project=project, material="Fill by concrete", rules=rules)
    place = demo.location(project, "TP01")
    for number, (depth, acidity, sulfate, chloride) in enumerate(_FOUND, 1):
        sample = demo.sample(place, _MADE_GROUND, reference=f"D{number}", type="D", depth_top_m=depth)
        demo.test(sample, "other", {"ph_value": acidity}, definition=ph)
        found = {"sulfate_value": sulfate, "chloride_value": chloride, "their_report": "EA-0000"}
        demo.test(sample, "other", found, definition=salts)
    demo.test(sample, "other", {}, (), definition=organic)
