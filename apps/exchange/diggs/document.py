"""A project's locations, samples and standing results as a DIGGS 2.6 document."""

from collections.abc import Callable, Iterator

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.domain.measures.rounding import plain
from apps.projects.models import Location
from apps.samples.models import Sample

from ..findings import Findings
from ..models import Export
from ..selectors import samples_in_order, standing_tests
from .elements import leaf, parameter, remark, tag
from .measurements import has_place, measurement, row_figures

_NAMESPACES = {
    "xmlns": "http://diggsml.org/schemas/2.6",
    "xmlns:diggs_geo": "http://diggsml.org/schemas/2.6/geotechnical",
    "xmlns:gml": "http://www.opengis.net/gml/3.2",
    "xmlns:glr": "http://www.opengis.net/gml/3.3/lr",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
}
_IN_PROJECT = leaf("investigationTarget", "Natural Ground") + tag("projectRef", href="#project")
_UNKNOWN_GRID = "urn:ogc:def:nil:OGC::unknown"
_UNLOCATED = "unlocated"


def write(export: Export, progress: Callable[[int], None]) -> bytes:
    findings = Findings()
    namespaces = " ".join(f'{name}="{address}"' for name, address in _NAMESPACES.items())
    start = f'<?xml version="1.0" encoding="UTF-8"?>\n<Diggs {namespaces} gml:id="export-{export.pk}">'
    content = b"\n".join(part.encode() for part in (start, *_parts(export, progress, findings), "</Diggs>\n"))
    export.findings = findings.as_list()
    return content


def _parts(export: Export, progress: Callable[[int], None], findings: Findings) -> Iterator[str]:
    project, laboratory = export.project, Laboratory.current().name
    made = tag("DocumentInformation", leaf("creationDate", timezone.localdate()), id="document")
    yield tag("documentInformation", made)
    names = leaf("gml:name", project.name) + leaf("gml:name", project.code)
    yield tag("project", tag("Project", leaf("gml:description", project.site), names, id="project"))
    samples = {sample.pk: sample for sample in samples_in_order(project)}
    deepest: dict[object, float] = {}
    for sample in samples.values():
        depth = sample.depth_base_m or sample.depth_top_m or 0.0
        deepest[sample.location_id] = max(depth, deepest.get(sample.location_id, 0.0))
    for location in project.locations.order_by("name"):
        yield tag("samplingFeature", _borehole(location, str(location.pk), deepest.get(location.pk, 0.0), findings))
    if None in deepest:
        findings.inform("no_location", "DIGGS needs a location, so samples without one are under “Unlocated”.")
        yield tag("samplingFeature", _borehole(Location(name="Unlocated"), _UNLOCATED, deepest[None], findings))
    yield from (tag("samplingActivity", _activity(sample)) for sample in samples.values())
    yield from (tag("sample", _sample(sample)) for sample in samples.values())
    progress(20)
    for test, revision in standing_tests(project, lambda share: progress(20 + int(75 * share)), findings):
        if not has_place(test):
            findings.kind_left_out(test.declaration.label, "DIGGS")
        elif (diggs := test.declaration.diggs) and diggs.increments and not diggs.increments(revision.calculation):
            findings.warn("no_blows", f"{test} is left out, as DIGGS needs its blows and none were reported.")
        elif of := samples.get(test.sample_id):  # else it came in while this ran
            references = _at_location(of) + tag("sampleRef", href=f"#sample-{of.pk}")
            place = tag("location", _depth(of, f"test-{test.pk}"))
            start = (of.depth_top_m or 0, _depth_system(of))
            yield tag("measurement", measurement(test, revision, references, place, laboratory, start))
            if row_figures(test, revision.calculation):
                message = (
                    "The figures of its specimens or layers are named parameters, which other programs may not read."
                )
                findings.warn("as_parameters", f"{test.declaration.label}: {message} Curves of load are left out.")


def _position(name: str, values: list[float], system: str, dimension: int) -> str:
    """An empty position says that it is not known."""
    return tag(name, " ".join(plain(each, 12) for each in values), srsName=system, srsDimension=str(dimension))


def _borehole(location: Location, key: str, depth: float, findings: Findings) -> str:
    id_, east, north, level = f"location-{key}", location.easting_m, location.northing_m, location.ground_level_m
    top = [] if east is None or north is None else [east, north, *([] if level is None else [level])]
    line = [*top, *top[:2], top[2] - depth] if len(top) == 3 else top * 2
    if top:
        findings.inform("grid_unknown", "Coordinates are in metres, but GeoLab does not know on which grid.")
    else:
        findings.inform("no_coordinates", "Some locations have no coordinates, so their positions are empty.")
    method = leaf("glr:name", "chainage") + leaf("glr:type", "absolute") + leaf("glr:units", "m")
    system = tag(
        "LinearSpatialReferenceSystem",
        leaf("gml:identifier", f"{id_}-depth", codeSpace="urn:geolab"),
        tag("glr:linearElement", href=f"#{id_}-line"),
        tag("glr:lrm", tag("glr:LinearReferencingMethod", method, id=f"{id_}-method")),
        id=f"{id_}-depth",
    )
    grid = (_UNKNOWN_GRID, len(top) or 3)
    return tag(
        "Borehole",
        leaf("gml:description", location.description),
        leaf("gml:name", location.name),
        _IN_PROJECT,
        parameter("otherSamplingFeatureProperty", "Ground level", None if top else level, "m"),
        tag("referencePoint", tag("PointLocation", _position("gml:pos", top, *grid), id=f"{id_}-top")),
        tag("centerLine", tag("LinearExtent", _position("gml:posList", line, *grid), id=f"{id_}-line")),
        tag("linearReferencing", system),
        id=id_,
    )


def _at_location(sample: Sample) -> str:
    return _IN_PROJECT + tag("samplingFeatureRef", href=f"#location-{sample.location_id or _UNLOCATED}")


def _depth_system(sample: Sample) -> str:
    return f"#location-{sample.location_id or _UNLOCATED}-depth"


def _depth(sample: Sample, of: str) -> str:
    system = _depth_system(sample)
    top, base = sample.depth_top_m, sample.depth_base_m
    if top is not None and base is not None and base > top:
        return tag("LinearExtent", _position("gml:posList", [top, base], system, 1), id=f"{of}-place")
    return tag("PointLocation", _position("gml:pos", [] if top is None else [top], system, 1), id=f"{of}-place")


def _activity(sample: Sample) -> str:
    id_ = f"sampling-{sample.pk}"
    day = sample.sampled_on and tag("TimeInterval", leaf("start", sample.sampled_on), id=f"{id_}-day")
    return tag(
        "SamplingActivity",
        _at_location(sample),
        tag("samplingLocation", _depth(sample, id_)),
        leaf("activityType", "collect"),
        tag("sampleProduced", tag("SampleProduced", id=f"{id_}-product")),
        tag("samplingDate", day) if day else "",
        id=id_,
    )


def _sample(sample: Sample) -> str:
    return tag(
        "Sample",
        leaf("gml:description", sample.description),
        leaf("gml:name", sample.reference),
        leaf("gml:name", sample.lab_number),
        remark(sample.remarks),
        tag("projectRef", href="#project"),
        tag("samplingActivityRef", href=f"#sampling-{sample.pk}"),
        tag("sampleProducedRef", href=f"#sampling-{sample.pk}-product"),
        leaf("classification", "Soil"),
        parameter("otherSampleProperty", "Sample type", sample.type),
        parameter("otherSampleProperty", "Client's sample ID", sample.external.get("ags", {}).get("SAMP_ID")),
        id=f"sample-{sample.pk}",
    )
