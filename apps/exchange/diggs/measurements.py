"""A test's results and procedure, in DIGGS's own terms."""

import re
from collections.abc import Mapping

from apps.domain.calculation.fields import ResultSpec, result_specs
from apps.domain.calculation.formats import Element, Increment
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.shapes import shape_of
from apps.domain.compaction.curve import stored_points
from apps.domain.measures.bounds import plain_unit
from apps.domain.measures.rounding import nearest, plain
from apps.domain.measures.units import unit_of
from apps.domain.mechanics.grading import curve_of, fractions
from apps.domain.presentation.display import label_of
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest, Revision

from .elements import leaf, parameter, remark, tag

_PROPERTIES = "https://diggsml.org/def/codes/DIGGS/0.1/properties.xml"
_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index", "shrinkage_limit")
_FRACTIONS = ("cobbles_pct", "gravel_pct", "sand_pct", "fines_pct")  # DIGGS defines these by ASTM's sieves
# Each kind's procedure, and the property that each result is under it.
PROCEDURES = {name: (kind.diggs.procedure, kind.diggs.properties) for name, kind in KINDS.items() if kind.diggs}
_SPELT = str.maketrans({"²": "2", "³": "3", "°": "deg"})
_OF_AN_INCREMENT = (("Blows", "integer", "blow_count", ""), ("Advance", "double", "pen_increment", "mm"))
_UNITS = {"°": "dega", "mm/blow": "mm"}  # DIGGS counts a blow as no unit
_UNITS |= {"m²/yr": "m2/a", "m²/MN": "AGS:m2/MN"}  # a unit that DIGGS lacks is led by whose it is
_NO_VALUE = "missing"
_NUMBER = re.compile(r"-?[\d.]+(e-?\d+)?")


def has_place(test: LabTest) -> bool:
    return bool(test.declaration.diggs) if test.definition else test.kind in PROCEDURES


def _procedure(test: LabTest) -> tuple[str, Mapping[str, str]]:
    """A defined test's properties follow from its definition."""
    diggs = test.declaration.diggs
    return (diggs.procedure, diggs.properties) if diggs and test.definition else PROCEDURES[test.kind]


def _other_property(name: str, spec: ResultSpec, text: str) -> str:
    """DIGGS takes only the units of its own list, so one that a laboratory wrote goes into the name."""
    label = f"{spec.label} ({spec.own_unit})" if spec.own_unit else spec.label
    return parameter("otherMeasurementProperty", label, text, _unit(name))


def _unit(name: str) -> str:
    return _UNITS.get(unit := unit_of(name)) or unit.translate(_SPELT)


def _values(test: LabTest, calculation: Calculation) -> dict[str, str]:
    """Return the reported figure of each result that is a property."""
    results, values = calculation.results, {}
    for name in _procedure(test)[1]:
        if _NUMBER.fullmatch(text := calculation.reported.get(name) or ""):  # so neither NP nor an assumed value
            values[name] = nearest("1")(results[name]) if name in _LIMITS else text
    if results.get("non_plastic"):
        values["non_plastic"] = "true"
    if calculation.standard != "astm" and "passing" in results:
        by_astm = fractions(curve_of(results), "astm")
        values = {name: text for name, text in values.items() if name not in _FRACTIONS}
        values |= {name: nearest("0.1")(share) for name in _FRACTIONS if (share := by_astm[name]) is not None}
    return values


def _property(test: LabTest, name: str, index: int, id_: str) -> str:
    code, spec = _procedure(test)[1][name], result_specs(test.declaration.results).get(name)
    unit = plain_unit(spec.own_unit) if spec and spec.own_unit else _unit(name)
    return tag(
        "Property",
        leaf("propertyName", label_of(test.declaration, (test.standing or test).calculation, name)),
        leaf("typeData", "boolean" if name == "non_plastic" else "integer" if name in _LIMITS else "double"),
        leaf("propertyClass", code, codeSpace=f"{_PROPERTIES}#{code}"),
        leaf("uom", "%" if name == "shrinkage_limit" else "" if name == "relative_density_pct" else unit),
        leaf("nullValue", _NO_VALUE, reason="missing") if not index else "",
        index=str(index or 1),
        id=f"{id_}-property-{index}",
    )


def _result_set(test: LabTest, values: dict[str, str], id_: str) -> str:
    properties = [_property(test, name, index, id_) for index, name in enumerate(values, 1)]
    properties = properties or [_property(test, next(iter(_procedure(test)[1])), 0, id_)]
    parameters = tag("parameters", tag("PropertyParameters", tag("properties", *properties), id=f"{id_}-properties"))
    data = leaf("dataValues", ",".join(values.values()) or _NO_VALUE, cs=",", ts=" ", decimal=".")
    return tag("results", tag("ResultSet", parameters, data))


def _increments(increments: list[Increment], start_m: float, system: str, id_: str) -> str:
    """Return a probe's results with their places, a row for each step."""
    depths = " ".join(plain(start_m + each.top_m, 9) for each in increments)
    place = tag("MultiPointLocation", tag("gml:posList", depths, srsName=system, srsDimension="1"), id=f"{id_}-place")
    properties = (
        tag(
            "Property",
            leaf("propertyName", name),
            leaf("typeData", type_),
            leaf("propertyClass", code, codeSpace=f"{_PROPERTIES}#{code}"),
            leaf("uom", unit),
            index=str(index),
            id=f"{id_}-property-{index}",
        )
        for index, (name, type_, code, unit) in enumerate(_OF_AN_INCREMENT, 1)
    )
    parameters = tag("parameters", tag("PropertyParameters", tag("properties", *properties), id=f"{id_}-properties"))
    values = " ".join(f"{each.blows},{plain(each.advance_mm, 6)}" for each in increments)
    data = leaf("dataValues", values, cs=",", ts=" ", decimal=".")
    return tag("location", place) + tag("results", tag("ResultSet", parameters, data))


def row_figures(test: LabTest, calculation: Calculation) -> list[tuple[str, str, str]]:
    """Return the name, text and unit of each figure of a test's specimens or layers, which are no DIGGS properties."""
    found, model = [], test.declaration.results
    for table, spec in result_specs(model).items():
        if not (label := spec.row_label or ("Layer" if table == "layers" else "")):
            continue
        columns = result_specs(shape_of(model, table).model)
        for number, row in enumerate(calculation.reported.get(table) or (), 1):
            texts = ((name, text) for name, text in row.items() if name in columns and isinstance(text, str))
            found += [(f"{label} {number}: {columns[name].label}", text, _unit(name)) for name, text in texts]
    return found


def _points(test: LabTest, calculation: Calculation, id_: str) -> list[str]:
    def geo(name: str, *children: str, **attributes: str) -> str:
        return tag(f"diggs_geo:{name}", *children, **attributes)

    if _procedure(test)[0] == "diggs_geo:LabCompactionTest":
        return [
            geo(
                "trial",
                geo(
                    "LabCompactionTestTrial",
                    geo("trialNo", str(number)),
                    geo("waterContent", plain(water, 4), uom="%"),
                    geo("dryDensity", plain(dry, 4), uom="Mg/m3"),
                    id=f"{id_}-point-{number}",
                ),
            )
            for number, (water, dry) in enumerate(stored_points(calculation.results.get("points")), 1)
        ]
    curve = [
        geo(
            "gradingData",
            geo(
                "Grading",
                geo("particleSize", plain(size, 4), uom="mm"),
                geo("percentPassing", plain(pct, 4), uom="%"),
                id=f"{id_}-point-{number}",
            ),
        )
        for number, (size, pct) in enumerate(curve_of(calculation.results), 1)
    ]
    return [geo("sieveAnalysis", geo("SieveAnalysis", *curve, id=f"{id_}-curve"))] if curve else []


def _element(element: Element, id_: str) -> str:
    name = f"diggs_geo:{element.name}"
    if element.parts:
        return tag(name, tag(f"diggs_geo:{element.holds}", *(_element(each, id_) for each in element.parts), id=id_))
    return leaf(name, element.text, uom=element.unit) if element.unit else leaf(name, element.text)


def measurement(
    test: LabTest,
    revision: Revision,
    references: str,
    location: str,
    laboratory: str,
    start: tuple[float, str] = (0, ""),
) -> str:
    """`references` lead to its project, location and sample, and `location` says where in it the sample lay.

    `start` is the sample's depth and the reference system that it is in, from which a probe's depths run on.
    """
    id_, calculation = f"test-{test.pk}", revision.calculation
    values = _values(test, calculation)
    others = [
        _other_property(name, spec, text)
        for name, spec in result_specs(test.declaration.results).items()
        if isinstance(text := calculation.reported.get(name), str) and not spec.hidden and values.get(name) != text
    ]
    others += [parameter("otherMeasurementProperty", *figure) for figure in row_figures(test, calculation)]
    diggs = test.declaration.diggs
    if diggs and diggs.increments:
        outcome = _increments(diggs.increments(calculation), *start, id_)
    else:
        outcome = location + _result_set(test, values, id_)
    described = [leaf(name, text) for name, text in diggs.describe(calculation).items()] if diggs else []
    elements = diggs.elements(calculation) if diggs else []
    described += [_element(each, f"{id_}-part-{number}") for number, each in enumerate(elements, 1)]
    performer = revision.outside_lab or test.declaration.subcontractor(calculation) or laboratory
    tester = tag("BusinessAssociate", leaf("gml:name", performer), id=f"{id_}-laboratory")
    method = tag("Specification", leaf("gml:name", calculation.method), remark(revision.departures), id=f"{id_}-method")
    procedure = (tag("testProcedureMethod", method), *described, *_points(test, calculation, id_))
    day = revision.tested_on and tag("TimeInterval", leaf("start", revision.tested_on), id=f"{id_}-day")
    return tag(
        "Test",
        leaf("gml:name", test.declaration.label),
        tag("role", tag("Role", leaf("rolePerformed", "Laboratory"), tag("businessAssociate", tester))),
        remark(revision.remarks),
        references,
        parameter("otherMeasurementProperty", "Standard", calculation.standard.upper()),
        *others,
        tag("resultTime", day) if day else "",
        tag("outcome", tag("TestResult", outcome, id=f"{id_}-result")),
        tag("procedure", tag(_procedure(test)[0], *procedure, id=f"{id_}-procedure")),
        id=id_,
    )
