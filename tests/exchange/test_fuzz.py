"""Damaged files are read or refused with a cause, and whatever is read exports as valid AGS4.

GEOLAB_FUZZ_RUNS makes the run longer.
"""

import os
from random import Random

import pytest

from apps.core.jobs import JobError
from apps.exchange.ags.contents import Contents
from apps.exchange.ags.edition3 import modernise
from apps.exchange.ags.importing import _WANTED
from apps.exchange.ags.joining import joined
from apps.exchange.ags.reader import read
from apps.exchange.findings import Findings
from geolab.demo.outside import ags_file
from tests.support import ags, ags_oedometer, ags_strength

RUNS = int(os.environ.get("GEOLAB_FUZZ_RUNS", "300"))
EDITION_4 = (
    ags_file(holes=1)
    + "".join(
        [
            ags.results("LDEN", "LDEN_MC,LDEN_BDEN,LDEN_DDEN", "20,2.04,1.70", units={"LDEN_BDEN": "Mg/m3"}),
            ags.results("LPDN", "LPDN_PDEN", "#2.65"),
            ags.results("RELD", "RELD_DMAX,RELD_DMIN", "1.80,1.40"),
            ags.results("LBST", "LBST_TEST,LBST_DUE", "Linear shrinkage,2027-01-09"),
            *ags_strength.GROUPS,
            *(ags_oedometer.CONG, ags_oedometer.CONS),
            ags.group(
                "IDEN", "LOCA_ID,IDEN_DPTH,IDEN_DATE,IDEN_TYPE,IDEN_IDEN,IDEN_MC", "BH1,0.20,2026-03-04,SAND,2.10,9"
            ),
        ]
    ).encode()
)
EDITION_3 = b"""
"**HOLE"\n"*HOLE_ID","*HOLE_GL",\n"*HOLE_REM"\n"<UNITS>","ft",""\n"BH1","10.0","Hand d"\n"<CONT>","","ug"
"**CLSS"\n"*HOLE_ID","*SAMP_TOP","*CLSS_NMC","*CLSS_LL","*CLSS_PL","*CLSS_BDEN","*CLSS_PD"
"<UNITS>","m","%","%","%","kN/m3",""\n"BH1","004.00","25","50","20","19.5","2.70#"
"**GRAD"\n"*HOLE_ID","*SAMP_TOP","*GRAD_SIZE","*GRAD_PERP"\n"BH1","4","2","90"\n"BH1","4","0.063","40"
"""
VALUES = [
    *(
        b"",
        b"0",
        b"-1",
        b"100",
        b"1e99",
        b"1e-12",
        b"999999999999",
        b"0.000001",
        b"1,250",
        b"1,5",
        b"5000",
        b"1",
        b"10",
    ),
    *(
        b"NP",
        b"#",
        b"#0",
        b"#N/A",
        b"nan",
        b",",
        b",|",
        b'"",',
        b"+",
        b"\xb5m",
        b"x" * 120,
        b"a\r\nb",
        b"ft",
        b"UNLOCATED",
    ),
]
NOISE = [b'"', b",", b"\n", b"\r", b"\0", b"\xff", b'"GROUP"', b'"DATA",', b'"**', b'"<CONT>",', b'"HEADING",', b" "]


def damaged(seed, *, only_values=False):
    dice = Random(seed)
    content = dice.choice([EDITION_4, EDITION_4, EDITION_3])
    for _ in range(dice.randint(1, 40 if only_values else 12)):
        how, at = 0 if only_values else dice.randrange(5), dice.randrange(len(content) + 1)
        if how == 0:
            parts = content.split(b'"')
            place = dice.randrange(len(parts))
            if place % 2 and not (only_values and parts[place][:4].isupper() and len(parts[place]) > 3):
                parts[place] = dice.choice(VALUES)
            content = b'"'.join(parts)
        elif how == 1:
            content = content[:at] + dice.choice(NOISE) + content[at:]
        elif how == 2:
            content = content[:at] + content[at + dice.choice([1, 3, 40, 2000]) :]
        else:
            lines = content.split(b"\n")
            lines.insert(dice.randrange(len(lines)), dice.choice(lines))
            content = b"\n".join(lines)
    return content


def test_the_reader_reads_or_refuses():
    calculated = 0
    for seed in range(RUNS):
        findings = Findings()
        try:
            document = read(damaged(seed), _WANTED, findings)
            if document.edition == 3:
                modernise(document, findings)
            samples = Contents(document, findings).samples.values()
        except JobError:
            continue
        for result in (result for sample in samples for result in sample.results):
            result.read(findings)
        for result in (result for sample in samples for result in joined(sample.results)):
            assert not result.calculation("bs", findings).errors, seed
            calculated += 1
    assert calculated > RUNS


@pytest.mark.parametrize("seed", range(RUNS // 60))
def test_what_is_imported_exports_valid(bench, tmp_path, seed):
    jobs = []
    for each in range(seed * 4, seed * 4 + 4):
        request = {
            "name": "a.ags",
            "soundings": True,
            "content": damaged(each, only_values=each % 4),
            "project": bench.project,
        }
        jobs.append(ags.finish(ags.request_import(actor=bench.engineer, **request)))
    assert not any("fault of its own" in job.error for job in jobs)
    assert ags.format_errors(ags.exported(bench.engineer, bench.project)[0], tmp_path) == {}
    assert ags.diggs_errors(ags.exported(bench.engineer, bench.project, "diggs")[0], tmp_path) == []
