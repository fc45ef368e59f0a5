"""Any test that GeoLab does not calculate. Its results are written down, and rounded as its definition says.

`declare` makes a whole kind from a definition, so a defined test has a worksheet, a certificate and a history as any
other kind has. All of them are stored under the one name "other".
"""

import re
from functools import cache, partial
from typing import Any

from pydantic import ConfigDict, ValidationInfo, create_model, field_validator

from ..calculation.certificate import Certificate, Figures, OtherResults
from ..calculation.declaration import Kind
from ..calculation.definition import DefinedResult, DefinedTest
from ..calculation.designations import Method
from ..calculation.fields import Readings, Results, reading, reading_specs, result
from ..calculation.formats import Diggs
from ..calculation.outcome import Calculation
from ..calculation.shapes import shape_of
from ..calculation.sheet import Sheet
from ..measures.bounds import is_same_unit, read_figure
from ..measures.rounding import plain
from ..measures.spelling import Verbatim

MOST_HEADLINES = 4  # a test with no more results than this can share a table
_SUBCONTRACTED = "If another laboratory did the test"
_BY_MASS = ("%", "mg/kg", "g/kg", "ppm")
# The DIGGS property of each AGS code that has one, and the units that it may be in.
_IN_DIGGS = {
    **dict.fromkeys(("PH", "PHS"), ("pH", ("",))),
    "REDOX": ("redox_potential", ("mV", "V")),
    "SO4": ("sulfate_content", _BY_MASS),
    "WS": ("sulfate_water_soluble", _BY_MASS),
    "AS": ("sulfate_acid_soluble", _BY_MASS),
    "CL": ("chloride_content", _BY_MASS),
    "WCL": ("chloride_water_soluble", _BY_MASS),
    "WMG": ("magnesium_water_soluble", _BY_MASS),
    **dict.fromkeys(("OGM", "OMS"), ("total_organic_matter", _BY_MASS)),
    "TOC": ("total_organic_carbon", _BY_MASS),
    "TS": ("total_sulfur", _BY_MASS),
    "CACO3": ("carbonate_content", _BY_MASS),
}


class _Written(Readings):
    # An imported test's readings are never validated, so its validator is never built.
    model_config = ConfigDict(defer_build=True, protected_namespaces=())

    @field_validator("*", mode="before")
    @classmethod
    def _read_numbers(cls, typed: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        if shape_of(cls, name).number:
            return read_figure(typed, reading_specs(cls)[name].own_unit)
        return str(typed) if type(typed) in (int, float) else typed


class _Reported(Results):
    model_config = ConfigDict(defer_build=True, protected_namespaces=())


@cache
def _models(defined: tuple[DefinedResult, ...], subcontractor: str) -> tuple[type[Readings], type[Results]]:
    headlines = ([each for each in defined if not each.text] or list(defined))[:MOST_HEADLINES]
    readings: dict[str, Any] = {}
    results: dict[str, Any] = {}
    for each in defined:
        label, unit = Verbatim(each.label), each.unit
        holds = str | None if each.text else float | str | None
        hint = "" if each.text else "A number, or a bound such as <0.01 or >50."
        asked = reading(label, own_unit=unit, bounded=not each.text, usual=each.usual, help=hint, section="Results")
        readings[each.key] = holds, asked
        results[each.key] = holds, result(label, each.rounding, own_unit=unit, headline=each in headlines)
    readings["subcontractor"] = str | None, reading("Laboratory", default=subcontractor or None, section=_SUBCONTRACTED)
    readings["their_report"] = str | None, reading("Their report's reference", section=_SUBCONTRACTED)
    return (
        create_model("OtherReadings", __base__=_Written, **readings),
        create_model("OtherResults", __base__=_Reported, **results),
    )


def _calculate(definition: DefinedTest, model: type[Results], readings: Any, sheet: Sheet) -> Results:
    values = {each.key: getattr(readings, each.key) for each in definition.results}
    missing = [each for each in definition.results if values[each.key] is None]
    for each in missing:
        if not each.optional:
            sheet.incomplete(f'Enter "{each.label}".', each.key)
    if len(missing) == len(values) and all(each.optional for each in missing):
        sheet.incomplete("Enter at least one result.", missing[0].key)
    for each in definition.results:
        if isinstance(value := values[each.key], float):
            _check_rounding(each, value, sheet)
    if readings.their_report and not readings.subcontractor:
        sheet.incomplete("Name the laboratory whose report this is.", "subcontractor")
    elif readings.subcontractor and not readings.their_report and len(missing) < len(values):
        message = f'The reference of the report from "{readings.subcontractor}" is not given.'
        sheet.warn("no_report", message, "their_report")
    return model(**values)


def _check_rounding(defined: DefinedResult, value: float, sheet: Sheet) -> None:
    if value and not float(reported := defined.rounding(value)):
        facts = f'"{defined.label}" is {plain(value)}, which will be reported as {reported}.'
        sheet.warn("unusual", f"{facts} If it is below the detection limit, type that limit after <.", defined.key)


def _subcontractor(definition: DefinedTest, calculation: Calculation) -> str:
    name = calculation.readings.get("subcontractor") or definition.subcontractor
    reference = calculation.readings.get("their_report")
    return f"{name} (report {reference})" if name and reference else name


def _diggs(definition: DefinedTest) -> Diggs | None:
    """DIGGS gives its chemical properties by mass, so one in mg/l of an extract has no place among them."""
    properties: dict[str, str] = {}
    for each in definition.results:
        code, units = _IN_DIGGS.get(each.ags_code.upper(), ("", ()))
        if not each.text and code not in properties.values() and any(is_same_unit(each.unit, u) for u in units):
            properties[each.key] = code
    return Diggs("diggs_geo:LabChemicalTest", properties) if properties else None


@cache
def declare(definition: DefinedTest) -> Kind:
    readings, results = _models(definition.results, definition.subcontractor)
    can_be_accredited = definition.method and not definition.subcontractor
    return Kind(
        name="other",
        label=Verbatim(definition.name),
        help="A test that GeoLab does not calculate. Its results are written down as they were found.",
        readings=readings,
        results=results,
        calculate=partial(_calculate, definition, results),
        method=lambda readings, standard: definition.method or "Method not stated",
        without_variant=lambda designation: designation,
        # "Water-soluble" is one word or two.
        search_words=(*definition.name.lower().split(), *re.findall(r"\w+", definition.name.lower())),
        published=(Method(definition.method, ""),) if can_be_accredited else (),
        variant=lambda test: test.id,  # nobody has said how near repeats must be, so each test stands by itself
        certificate=Certificate(
            parts=(Figures("Results", (OtherResults(),)),),
            shares_table=len(definition.results) <= MOST_HEADLINES,
        ),
        diggs=_diggs(definition),
        definition=definition,
        defined_as=declare,
        subcontractor=partial(_subcontractor, definition),
    )


# What a test is when it names no definition: one result, in words.
_IN_WORDS = DefinedResult(key="result_value", label="Result", text=True)
KIND = declare(DefinedTest(name="Other test", results=(_IN_WORDS,)))
