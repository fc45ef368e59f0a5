"""A UK site investigation laboratory's week, from a client's AGS schedule to the assessor's pack."""

import csv
import io
import re

from pypdf import PdfReader

from tests.reports.reading_back import text_of
from tests.support import ags
from tests.support.lab import running

from .person import PATIENCE, Person
from .uk import bench, office


def test_a_week_of_site_investigation(chromium, tmp_path):
    errors = []
    with running("serve") as lab:
        manager = Person(chromium, re.search(r"http\S+/setup/\S+", lab.log.read_text())[0], errors)
        office.set_up(manager)
        office.equip(manager)
        office.prepare_quality(manager)
        technician, engineer = (Person(chromium, lab.url, errors).sign_in(name) for name in ("technician", "engineer"))
        for person in (manager, technician, engineer):
            person.page.set_default_timeout(PATIENCE)
        office.take_the_schedule(engineer)

        bench.find_water_contents(technician)
        bench.sieve(technician)
        bench.find_limits(technician)
        bench.shear(technician)
        bench.consolidate(technician)
        bench.copy_the_sulfate(technician)
        bench.run_the_proficiency_sample(technician, office.PROJECT, f"{office.SCHEME}, {office.ROUND}")

        office.review(engineer)
        office.settle_the_conflict(engineer)
        office.read_a_budget(manager)
        report, returned = office.issue_the_report(engineer), office.export(engineer)
        office.look_as_the_client(Person(chromium, lab.url, errors).sign_in("client"))

        office.score_the_round(manager)
        pack = office.pack_for_the_assessor(manager)
        office.try_a_guard_band(engineer)
    for name, pdf in {"report": report, "pack": pack}.items():
        (tmp_path / f"{name}.pdf").write_bytes(pdf)  # to look at, with --basetemp
    assert errors == []
    assert ags.format_errors(returned, tmp_path) == {}
    check_the_figures_of(returned)
    check_the_report(report)
    check_the_pack(pack)


def column(content, heading):
    """Return what an AGS file holds under a heading, in whichever group has it first."""
    for group in content.decode().split("\r\n\r\n"):
        _, headings, _, _, *rows = csv.reader(group.splitlines())
        if heading in headings:
            return [row[headings.index(heading)] for row in rows]
    raise KeyError(heading)


def check_the_figures_of(returned):
    expected = {
        "SAMP_REF": ["1", "2", "3", "4", "5"],  # without the proficiency sample
        "LNMC_MC": ["24", "31"],  # without the duplicate's 26, or the 38 that was set aside
        "LLPL_LL": ["49", "42"],
        "GRAT_PERP": ["100", "95", "88", "79", "70"],
        "TRIT_CU": ["85"],
        "TREG_COH": ["8"],
        "TREG_PHI": ["24.0"],
        "CONS_INCE": ["0.790", "0.781", "0.772", "0.682", "0.591", "0.501", "0.519"],
        "CONS_CVRT": ["2.0"] * 7,
        "GCHM_RESL": ["480"],
    }
    assert {heading: column(returned, heading) for heading in expected} == expected


def check_the_report(report):
    page, text = PdfReader(io.BytesIO(report)).pages[0].mediabox, text_of(report)
    assert (round(page.width), round(page.height)) == (595, 842)  # A4
    assert re.findall(r"(\d+) ± 1\.0", text) == ["24", "31", "38"]  # and not the duplicate
    assert re.search(r"set aside [^±]* 38 ± 1\.0", text)
    wanted = ("49 ± 3.0", "with k = 2", "Conditional pass", office.CHANCE, "County Chemistry (report CC-5521)")
    assert [words for words in wanted if words not in text] == []
    unwanted = ("PT12", "until one is chosen", "Asked for", "moisture", "mold", "uthorized", "No. 200")
    assert [words for words in unwanted if words in text] == []


def check_the_pack(pack):
    text = text_of(pack)
    scatter = f"{100 * (26 - 24) / 25 / 2**0.5:.2f} % of the mean"  # of the one pair of duplicates
    wanted = ("54 ± 3.0", scatter, "σ = 2.4, U = 1", "0.58, satisfactory", "0.44, satisfactory", "Verified.")
    assert [words for words in wanted if words not in text] == []
    assert re.search(r"No budget.*Triaxial, unconsolidated undrained", text)
