"""The fields that are about a record and are no readings: those of a list of samples or tins, and of any test."""

from dataclasses import replace
from functools import cache

from apps.domain.calculation.declaration import Kind
from apps.domain.measures.shown_units import shown_unit
from apps.exchange.sheets.field import Field, Fields

_SAMPLE_NAMES = (
    "sample", "sample id", "sample no", "sample name", "sample ref", "sample reference", "reference", "ref",
    "client's reference", "client ref", "samp ref", "samp id", "field id", "sample code", "sample label",
)  # fmt: skip
_LOCATION = Field(
    "@location", "Location",
    ("location id", "borehole", "bh", "boring", "hole", "trial pit", "test pit", "pit", "loca id", "exploratory hole"),
)  # fmt: skip
REMARKS = Field("@remarks", "Remarks", ("comments", "notes"))
_DEPTH_NAMES = ("depth", "top", "from", "depth from", "samp top", "sample depth", "sample top", "start depth")
# The limit that a row of an Atterberg table belongs to, and the set that a tin or bottle belongs to.
PART, ITEM_SET = "@part", "@set"
SPECIMEN = "@specimen"  # the specimen or stage that a row belongs to


def _length(path: str, label: str, names: tuple[str, ...], units: str) -> Field:
    return Field(path, label, names, "number", shown_unit(path, units).symbol)


@cache
def sample_fields(units: str) -> Fields:
    return (
        Field("@reference", "Reference", (*_SAMPLE_NAMES, "id", "name")),
        _LOCATION,
        _length("@depth_top_m", "Top depth", _DEPTH_NAMES, units),
        _length(
            "@depth_base_m", "Base depth", ("base", "to", "bottom", "depth to", "bottom depth", "samp base"), units
        ),
        Field("@type", "Type", ("sample type", "samp type")),
        Field(
            "@sampled_on",
            "Sampled on",
            ("date", "date sampled", "sampling date", "sample date", "date taken", "sampled"),
            "date",
        ),
        Field("@received_on", "Received on", ("date received", "receipt date", "received"), "date"),
        Field("@description", "Description", ("soil description", "material", "samp desc", "visual description")),
        REMARKS,
    )


TIN_FIELDS: Fields = (
    Field("@code", "Tin", ("tin no", "id", "no", "number", "tin code")),
    Field("@mass_g", "Tare", ("tin mass", "mass", "weight", "empty tin", "empty mass"), "number", "g"),
    Field("@calibrated_on", "Weighed on", ("date", "date weighed", "calibration date"), "date"),
    Field("@due_on", "Due on", ("due date", "next due", "expiry"), "date"),
    Field("@certificate", "Note", ("remarks", "comments")),
    Field(ITEM_SET, "Set", ("tin set", "tin tare set"), rare=True),
)


def detail_fields(kind: Kind, units: str, *, has_specimens: bool) -> Fields:
    """Return what tells one test from another, and where an in-place test was made."""
    place = (
        _length("@station_m", "Station", ("chainage", "sta"), units),
        _length("@offset_m", "Offset", (), units),
        Field("@lift", "Lift", ("layer no",)),
        _length("@elevation_m", "Elevation", ("elev", "test elevation", "reduced level"), units),
    )
    depth = _length("@depth_top_m", "Top depth", _DEPTH_NAMES[kind.name == "pipette" :], units)
    test_names = ("test no", "batch sample number", *(() if has_specimens else ("specimen no",)))
    return (
        Field("@sample", "Sample", (*_SAMPLE_NAMES, "lab no", "lab id", "expt mix num", "mix")),
        replace(_LOCATION, rare=True),
        replace(depth, rare=True),
        Field("@test", "Test", test_names, rare=True),
        Field("@tested_on", "Tested on", ("date", "test date", "date tested"), "date"),
        *(place if kind.in_place else ()),
    )
