"""Definitions of tests, as a manager sends them."""

from apps.accounts.definitions.services import save_definition
from apps.accounts.models import Definition

EXTRACT = "SOLID_21 WATER EXTRACT"
PH = {
    "name": "pH",
    "method": "BS 1377-3, clause 12",
    "results": [{"label": "pH", "places": 1, "usual_from": 3, "usual_to": 12, "ags_code": "PH"}],
}
SULFATE = {"label": "Sulfate", "unit": "mg/l", "figures": 2, "ags_code": "WS", "ags_type": EXTRACT}
SALTS = {
    "name": "Water-soluble salts",
    "method": "2:1 extract",
    "results": [
        SULFATE,
        {"label": "Chloride", "unit": "%", "places": 2, "ags_code": "WCL", "optional": True},
        {"label": "Colour of extract", "text": True, "optional": True},
    ],
}


def define(manager, given, **changes):
    return save_definition(Definition(), actor=manager, **given | changes)
