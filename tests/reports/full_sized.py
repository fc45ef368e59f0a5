"""A job as large as laboratories usually bring: long names, pictures, full stacks of sieves and a specification."""

from dataclasses import replace
from datetime import date

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import judge
from apps.reports.identity import STATEMENTS
from apps.reports.pdf.blocks import Document, Signatory
from apps.reports.pdf.records import LabTestRecord, ProjectRecord, SampleRecord
from tests.support.strength import boxed, cylinder, undrained

US_JOB = ProjectRecord(
    "26-1187",
    "State Route 214 realignment and Miller Creek bridge replacement, phase 2",
    "astm",
    "pcf",
    client="Harlan County Department of Public Works and Transportation",
    client_contact="4820 North Industrial Parkway, Suite 310, Harlan Springs, 97000, materials@example.org",
    site="Miller Creek crossing, stations 112+00 to 148+50",
)
UK_JOB = replace(US_JOB, standard="bs", units="mg_m3")
SAMPLE = SampleRecord(
    "S26-00412",
    "TP-14 bulk 2",
    "Test pit TP-14, east borrow area",
    0.9,
    1.8,
    "Bulk",
    "Reddish brown clayey sand with subangular gravel and occasional fine roots, moist",
    date(2026, 11, 2),
    date(2026, 11, 3),
)
ENVELOPE = ((50, "100", None), (19, "80", "100"), (4.75, "55", "85"), (0.425, "25", "60"), (0.075, "8", "20"))
RULES = {
    "grading": [{"size_mm": size, "least_pct": least, "most_pct": most} for size, least, most in ENVELOPE],
    "limits": [{"result": "liquid_limit", "most": "40"}, {"result": "plasticity_index", "most": "20"}],
}


def rows(names, *values):
    return [dict(zip(names.split(), row, strict=True)) for row in values]


US_SIEVES = (75, 50, 37.5, 25, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.106, 0.075)
UK_SIEVES = (63, 50, 37.5, 28, 20, 10, 5, 2, 1.18, 0.425, 0.3, 0.212, 0.15, 0.063)
# 22 % of 30 kg stays on the seven coarse sieves. Of 390 g of the rest, 140 g passes the finest: 28 % of the whole.
COARSE_G, FINE_G = (0, 0, 450, 750, 900, 2100, 2400), (45, 50, 50, 40, 32.5, 17.5, 15)


def sieving(sizes):
    sieves = rows("size_mm retained_g", *zip(sizes, COARSE_G + FINE_G, strict=True))
    subsample = {"dry_mass_g": 390, "washed_dry_mass_g": 252, "pan_g": 1.6, "sieves": sieves[7:]}
    return {"dry_mass_g": 30000, "frame_diameter_mm": 450, "sieves": sieves[:7], "splits": [subsample]}


SETTLING = ((1, 23), (2, 21), (5, 18.5), (15, 16), (30, 14.5), (60, 13), (250, 11), (1440, 9))
TINS = "tare_g wet_g dry_g"
READINGS = {
    "water_content": {"oven_temperature_c": 110, "trials": rows(TINS, (31.2, 188.4, 171.9), (30.8, 192.6, 175.4))},
    "specific_gravity": {
        "trials": rows(
            "empty_g with_soil_g with_soil_and_liquid_g with_liquid_g temperature_c",
            (168.2, 243.4, 713.75, 666.4, 21.5),
            (171.6, 246.9, 717.3, 669.9, 21.5),
        )
    },
    "sieve": sieving(US_SIEVES),
    "hydrometer": {
        "hydrometer": "152H",
        "method": "d422",
        "dry_mass_g": 50,
        "passing_sieve_mm": 2,
        "rows": [{"elapsed_min": at, "reading": read, "blank": 5, "temperature_c": 21} for at, read in SETTLING],
    },
    "atterberg": {
        "preparation": "wet",
        "liquid_limit_trials": rows(
            f"blows {TINS}",
            (34, 14.2, 38.61, 32.42),
            (27, 14.5, 39.9, 33.3),
            (21, 13.9, 37.72, 31.39),
            (16, 14.1, 40.2, 33.08),
        ),
        "plastic_limit_trials": rows(TINS, (14.0, 22.31, 21.02), (14.3, 23.05, 21.68)),
    },
    "proctor": {
        "effort": "modified",
        "method": "B",
        "preparation": "moist",
        "mould_g": 4212,
        "mould_volume_cm3": 943.7,
        "points": rows(
            f"mould_and_soil_g {TINS}",
            (6098, 52.1, 412.6, 392.6),
            (6211, 51.8, 398.2, 373.1),
            (6290, 52.4, 421.9, 389.2),
            (6284, 50.9, 405.5, 368.4),
            (6231, 51.5, 417.3, 373.6),
        ),
        "oversize": {"retained_pct": 14, "specific_gravity": 2.64, "water_content_pct": 1.8},
    },
    "shrinkage_limit": {
        "trials": rows("wet_soil_g dry_soil_g wet_volume_cm3 dry_volume_cm3", (31.4, 22.6, 17.2, 11.9))
    },
    "linear_shrinkage": {"trials": rows("initial_length_mm dry_length_mm", (140, 128.3))},
    "wax_density": {"soil_g": 412.6, "waxed_g": 431.2, "displaced_cm3": 224, "wax_density_mg_m3": 0.9},
    "relative_density": {"min_dry_density_mg_m3": 1.46, "max_dry_density_mg_m3": 1.81, "dry_density_mg_m3": 1.68},
    "loss_on_ignition": {"furnace_c": 440, "trials": rows("tare_g dry_g ignited_g", (24.1, 76.3, 74.9))},
    "free_swell": {"trials": rows("water_cm3 kerosene_cm3", (13, 10.5), (13.5, 10.5))},
}


def described(specimen, mass_g, failure_mode):
    return specimen | {"wet_mass_g": mass_g, "tare_g": 20, "wet_g": 140, "dry_g": 120, "failure_mode": failure_mode}


def settling(specimen):
    return specimen | {"rows": [row | {"vertical_mm": 0.1 * row["displacement_mm"] ** 0.5} for row in specimen["rows"]]}


HOW = {"preparation": "undisturbed", "specific_gravity": 2.7, "rate_mm_min": 0.05}
MEMBRANE = {"membrane_thickness_mm": 0.3, "membrane_modulus_kpa": 1400}
CELLS = ((1, 50), (1.05, 100), (1.1, 200))
STRENGTH = {
    "unconfined": HOW | {"specimens": [described(cylinder(scale), 172, "Brittle") for scale, _ in CELLS]},
    "triaxial_uu": HOW
    | MEMBRANE
    | {"specimens": [described(cylinder(scale, cell_pressure_kpa=cell), 172, "Compound") for scale, cell in CELLS]},
    "triaxial_effective": HOW
    | MEMBRANE
    | {
        "side_drains_pct": 50,
        "specimens": [described(undrained(scale, b_value=0.97), 400, "Plastic") for scale in (1, 2, 4)],
    },
    "direct_shear": HOW
    | {
        "specimens": [
            described(settling(boxed(normal, residual_shear_kpa=normal / 4)), 144, "Planar")
            for normal in (50, 100, 200)
        ]
    },
}


def approved(kind, typed, project, sources=(), rules=RULES, **more):
    calculation = evaluate(KINDS[kind], typed, project.standard, sources={t.kind_name: t.source for t in sources})
    assert not calculation.errors, calculation.errors
    verdict = judge(rules, kind, calculation)
    people = {"tested_by": "Alexandra Okonkwo-Reyes", "approved_by": "Christopher Vandenberg"}
    days = {"tested_on": date(2026, 11, 5 + len(sources)), "approved_on": date(2026, 11, 18)}
    judgement = verdict | {"specification": {"name": "Select fill (Section 203.4)"}} if verdict else {}
    more = {"revision": 1, "judgement": judgement, **people, **days} | more
    return LabTestRecord(more.pop("id", kind), kind, SAMPLE, typed, calculation, **more)


def job(project=US_JOB):
    """Return a sample's test of each kind, by kind, each with the others that its certificate draws on."""
    readings = dict(READINGS)
    if project.standard == "bs":
        cone = rows(
            f"penetration_mm {TINS}",
            *((mm, 14, 14 + 20 + w / 5, 34) for mm, w in ((15.4, 33), (18.2, 35), (21.7, 37.4), (24.6, 39.6))),
        )
        readings["sieve"] = sieving(UK_SIEVES)
        readings["atterberg"] = READINGS["atterberg"] | {"method": "cone_80g", "liquid_limit_trials": cone}
        readings["proctor"] = READINGS["proctor"] | {"method": None, "mould_volume_cm3": 1000, "mould_g": 4100}
    tests = {}
    for kind, typed in readings.items():
        sources = [test for test in tests.values() if test.kind_name in KINDS[kind].uses]
        tests[kind] = approved(kind, typed, project, sources, number="P-12" if kind == "proctor" else "")
    return {kind: with_beside(test, *tests.values()) for kind, test in tests.items()}


def with_beside(test, *others):
    return replace(test, beside=tuple(t for t in others if t.id != test.id and t.kind_name in test.kind.reported_with))


def picture(width, height, drawing):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{drawing}</svg>'


def signed(project, sections, paper, **changes):
    scrawl = '<path d="M9 90C90 -60 60 190 170 60S210 130 390 50" fill="none" stroke="navy" stroke-width="5"/>'
    document = Document(
        "R26-00318",
        "Test report",
        False,
        paper,
        "Cascade Valley Geotechnical and Materials Testing Laboratories, Inc.",
        ["12750 Southwest Commerce Circle, Building C, Harlan Springs, 97000", "+1 555 010 0142, lab@example.org"],
        f"{project.spelt('Authorised')} and issued 19 Nov 2026 by Christopher Vandenberg",
        [*STATEMENTS, "Samples are kept for 30 days after this report unless the client asks otherwise in writing."],
        sections,
        logo=picture(800, 200, '<rect width="800" height="200" rx="30" fill="#9db8c4"/>'),
        signatory=Signatory(
            "Christopher Vandenberg", "Principal Geotechnical Engineer", "PE 84213", picture(400, 130, scrawl)
        ),
        mark=picture(200, 200, '<circle cx="100" cy="100" r="90" fill="none" stroke="purple" stroke-width="16"/>'),
        accreditation="Accredited to ISO/IEC 17025 by the Example Accreditation Body, laboratory no. 4417",
        us_spelling=project.us_spelling,
    )
    return replace(document, **changes)
