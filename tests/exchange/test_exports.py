"""AGS4 and DIGGS exports: valid, complete, and the same once imported again."""

import re
import tomllib
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.domain.presentation.frames import next_load
from apps.domain.registry import KINDS
from apps.domain.verification import EXAMPLES, _rows
from apps.exchange.ags.groups import GROUP_OF_KIND, figures_of, reference_heading
from apps.exchange.ags.reader import read
from apps.exchange.diggs.measurements import PROCEDURES
from apps.exchange.findings import Findings
from apps.labtests.models import LabTest
from apps.labtests.services import create_test
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.services import save_sample
from geolab.demo import seed
from tests.support import ags, story
from tests.support.ags import KEYS, empty_project, exported, group, imported


def rows_of(content, name):
    return read(content, [name], Findings()).rows[name]


def reference_of(test):
    group, row = test.external["ags"]["group"], test.external["ags"]["row"]
    return row.get(f"{group}_XTST") or row[reference_heading(group)]


def assert_round_trip(user, project, folder):
    """The checker and the schema accept the exports, and each figure with a heading comes back as it was reported."""
    content, _ = exported(user, project)
    assert ags.format_errors(content, folder) == {}
    assert ags.diggs_errors(exported(user, project, "diggs")[0], folder) == []
    back = imported(user, content, empty_project(f"{project.code}b")).project
    only_controls = [
        each for each in project.samples.all() if {bool(test.control) for test in each.tests.all()} == {True}
    ]
    assert back.locations.count() == project.locations.count()
    assert back.samples.count() == project.samples.count() - len(only_controls)
    copies = {reference_of(test): test for test in back.tests.all()}
    originals = project.tests.filter(standing__isnull=False, control="")
    assert len(copies) == len(originals) > 0
    for test in originals.filter(outside_lab=""):
        said, copy = test.standing.calculation.reported, copies[test.pk.hex[:8]]
        if test.definition:  # its results come back under keys of their own
            assert sorted(copy.calculation.reported.values()) == sorted(said.values())
            continue
        names = [name for name in figures_of(GROUP_OF_KIND[test.kind], copy.standard) if said.get(name)]
        assert {name: copy.calculation.reported[name] for name in names} == {name: said[name] for name in names}
        assert copy.standard == test.standing.standard
    assert imported(user, content, project).counts == {"locations": 0, "samples": 0, "tests": {}}


def test_the_demos_projects_export_valid_files_that_come_back_the_same(db, tmp_path):
    seed()
    strength = LabTest.objects.filter(project__code="GI-318")
    assert {test.kind for test in strength} >= {name for name, kind in KINDS.items() if kind.family == "strength"}
    warned = [each["code"] for test in strength for each in test.calculation.findings if each["level"] != "info"]
    # The failure point that was moved, the oedometer's stages that are still to come, and nothing by accident.
    assert sorted(warned) == ["departure", *["incomplete"] * 4]
    in_hand = strength.get(kind="oedometer", status="draft")
    due = next_load(in_hand.calculation.readings, in_hand.declaration.loading)
    assert (due.next_stress_kpa, due.due_at < timezone.now()) == (200, True)
    for project in list(Project.objects.filter(tests__status="approved").distinct()):
        assert_round_trip(User.objects.get(username="engineer"), project, tmp_path)


def test_every_mapped_kind_is_exported(bench, tmp_path):
    assert set(GROUP_OF_KIND) == set(PROCEDURES)
    for kind in GROUP_OF_KIND:
        for example in tomllib.loads((EXAMPLES / f"{kind}.toml").read_text("utf-8"))["example"][:3]:
            readings = {name: _rows(value) for name, value in example["given"].items()}
            test = bench.new(kind, readings=readings, standard=example.get("standard", "astm"), lenient=True)
            if all(each["code"] != "incomplete" and each["level"] != "error" for each in test.calculation.findings):
                story.approve(bench, test)
    assert set(bench.project.tests.filter(status="approved").values_list("kind", flat=True)) == set(GROUP_OF_KIND)
    assert_round_trip(bench.engineer, bench.project, tmp_path)


@pytest.mark.parametrize("format_", ["ags4", "diggs"])
def test_a_kind_that_a_format_lacks_is_named_and_the_rest_goes_out(bench, monkeypatch, format_):
    monkeypatch.setitem(KINDS, "new", replace(KINDS["water_content"], name="new", label="New test"))
    for kind, water in (("new", 77.7), ("water_content", 33.3)):
        story.approve(bench, bench.new(kind, readings={"trials": [{"water_content_pct": water}]}, standard="aashto"))
    content, findings = exported(bench.engineer, bench.project, format_)
    assert (b"33.3" in content, b"77.7" in content) == (True, False)
    assert any(each["level"] == "warning" and "New test is left out" in each["message"] for each in findings)


def test_only_standing_results_go_out(bench):
    bench.new("atterberg", readings={"liquid_limit": 40, "plastic_limit": 20})
    test = story.approve(bench, bench.new("water_content", readings=story.TIN))
    story.step("amend", test, bench.engineer, "Weighed again")
    story.edit(test, bench.technician, readings={"trials": [{"water_content_pct": 77}]})
    content, _ = exported(bench.engineer, bench.project)
    assert ([row["LNMC_MC"] for row in rows_of(content, "LNMC")], rows_of(content, "LLPL")) == (["20"], [])
    assert re.findall(rb"<dataValues[^>]*>(.*?)<", exported(bench.engineer, bench.project, "diggs")[0]) == [b"20"]


def test_the_clients_keys_go_out_as_received_and_each_change_is_told(bench, tmp_path):
    samples = (
        "BH 1,004.00,007,B+D,A1,",
        "BH 1,0.7,,,A1,",
        'BH 1,1.255,x,U,,"Grüße\n5 µm ""fine"",|"',
        "Bé,1,,,,",
        "Be,1,,,,",
    )
    twins = group("LNMC", f"{KEYS},LNMC_MC", "BH 1,4,007,B+D,A1,20", "BH 1,4,007,B+D,A1,21.5")
    project = imported(bench.engineer, (group("SAMP", f"{KEYS},SAMP_REM", *samples) + twins).encode()).project
    content, findings = exported(bench.engineer, project)
    assert ags.format_errors(content, tmp_path) == {}
    assert sorted(",".join(row.values) for row in rows_of(content, "SAMP")) == [
        "BH 1,0.7,,,A1,",
        "BH 1,004.00,007,B+D,A1,",
        'BH 1,1.255,x,U,,Grusse 5 um "fine", |',
        "Be(2),1,,,,",
        "Be,1,,,,",
    ]
    told = " ".join(each["message"] for each in findings)
    assert all(
        words in told for words in ("SAMP_REM was rewritten", "LOCA_ID became", "SPEC_REF became", "share a SAMP_ID")
    )


@pytest.mark.parametrize("standard", ["astm", "bs"])
def test_fractions_are_given_between_each_formats_own_sizes(bench, standard):
    curve = {75: 100, 63: 100, 4.75: 80, 2: 60, 0.075: 30, 0.063: 25}
    passing = [{"size_mm": size, "passing_pct": pct} for size, pct in curve.items()]
    story.approve(bench, bench.new("grading", readings={"passing": passing}, standard=standard))
    [row] = rows_of(exported(bench.engineer, bench.project)[0], "GRAG")
    assert [float(row[f"GRAG_{each}"]) for each in ("GRAV", "SAND", "FINE")] == [40, 35, 25]
    document = ElementTree.fromstring(exported(bench.engineer, bench.project, "diggs")[0])
    names = [each.text for each in document.findall(".//{*}propertyClass")]
    values = dict(zip(names, document.findtext(".//{*}dataValues").split(","), strict=True))
    assert [float(values[f"percent_{each}"]) for each in ("gravel", "sand", "fines")] == [20, 50, 30]


def test_an_empty_project_and_awkward_text_are_valid(bench, tmp_path):
    assert ags.format_errors(exported(bench.engineer, empty_project())[0], tmp_path) == {}
    remarks = 'Müller <b>3" cut</b> & ]]> \x0b'
    sample = save_sample(Sample(), actor=bench.technician, project=bench.project, reference=",", remarks=remarks)
    story.approve(bench, create_test(sample=sample, kind="water_content", actor=bench.technician, readings=story.TIN))
    assert_round_trip(bench.engineer, bench.project, tmp_path)
    document = ElementTree.fromstring(exported(bench.engineer, bench.project, "diggs")[0])
    assert document.findtext(".//{*}Sample//{*}content") == remarks[:-1]
