"""Importing the most records that a megabyte of AGS can hold, beside python-ags4: `python -m benchmarks.dense`.

An import is timed from its upload until its job is seen to be done.
"""

import logging
import time
from collections.abc import Iterable
from random import Random
from statistics import median

from python_ags4 import AGS4

from tests.support.lab import Lab, scratch_folder

from .checkouts import arguments, laboratories

SAMPLES = 4000
_KEYS = "LOCA_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE,SAMP_ID"
_SAMPLES_IN_HOLE = 10
_DESCRIBED = {  # the unit and type of each heading that is not plain text
    **dict.fromkeys(("SAMP_TOP", "SPEC_DPTH"), ("m", "2DP")),
    **dict.fromkeys(("LOCA_TYPE", "SAMP_TYPE"), ("", "PA")),
    **dict.fromkeys(("LNMC_MC", "LDEN_MC"), ("%", "X")),
    **dict.fromkeys(("LLPL_LL", "LLPL_PL"), ("%", "0DP")),
    **dict.fromkeys(("LDEN_BDEN", "LDEN_DDEN"), ("Mg/m3", "2DP")),
    "LLPL_PI": ("", "0DP"),
    "TRAN_DATE": ("yyyy-mm-dd", "DT"),
}


def _group(name: str, headings: str, rows: Iterable[str]) -> str:
    units, types = zip(*(_DESCRIBED.get(heading, ("", "X")) for heading in headings.split(",")), strict=True)
    head = (f"GROUP,{name}", f"HEADING,{headings}", f"UNIT,{','.join(units)}", f"TYPE,{','.join(types)}")
    lines = (*head, *(f"DATA,{row}" for row in rows))
    return "".join('"' + line.replace(",", '","') + '"\r\n' for line in lines) + "\r\n"


def dense_file(samples: int, *, project: str = "EX-56", with_results: bool = True) -> bytes:
    """Return samples with a water content, limits and a density each."""
    dice = Random(1377)
    holes = [f"BH{number + 1:03}" for number in range(samples // _SAMPLES_IN_HOLE)]
    keys = [f"{hole},{0.5 + n:.2f},{n + 1},U,{hole}-{n + 1}" for hole in holes for n in range(_SAMPLES_IN_HOLE)]
    waters, limits, densities = [], [], []
    for key in keys:
        water, bulk = dice.uniform(12, 32), dice.uniform(1.75, 2.05)
        liquid, plastic = dice.randint(32, 75), dice.randint(16, 28)
        waters.append(f"{key},1,,{water:.1f}")
        limits.append(f"{key},1,,{liquid},{plastic},{liquid - plastic}")
        densities.append(f"{key},1,,{water:.1f},{bulk:.2f},{bulk / (1 + water / 100):.2f}")
    groups = [
        _group("PROJ", "PROJ_ID,PROJ_NAME", [f"{project},Ring road"]),
        _group(
            "TRAN",
            "TRAN_ISNO,TRAN_DATE,TRAN_PROD,TRAN_STAT,TRAN_AGS,TRAN_RECV,TRAN_DLIM,TRAN_RCON",
            ["1,2026-01-05,Example Testing Ltd,Final,4.1,Example Roads,|,+"],
        ),
        _group("ABBR", "ABBR_HDNG,ABBR_CODE,ABBR_DESC", ["LOCA_TYPE,CP,Cable percussion", "SAMP_TYPE,U,Undisturbed"]),
        _group("UNIT", "UNIT_UNIT,UNIT_DESC", ["m,metre", "%,percent", "Mg/m3,density", "yyyy-mm-dd,date"]),
        _group("TYPE", "TYPE_TYPE,TYPE_DESC", ["X,Text", "PA,Abbreviation", "DT,Date", "0DP,Whole", "2DP,Hundredths"]),
        _group("LOCA", "LOCA_ID,LOCA_TYPE", [f"{hole},CP" for hole in holes]),
        _group("SAMP", f"{_KEYS},SAMP_DESC", [f"{key},Firm brown CLAY" for key in keys]),
    ]
    if with_results:
        groups += [
            _group("LNMC", f"{_KEYS},SPEC_REF,SPEC_DPTH,LNMC_MC", waters),
            _group("LLPL", f"{_KEYS},SPEC_REF,SPEC_DPTH,LLPL_LL,LLPL_PL,LLPL_PI", limits),
            _group("LDEN", f"{_KEYS},SPEC_REF,SPEC_DPTH,LDEN_MC,LDEN_BDEN,LDEN_DDEN", densities),
        ]
    return "".join(groups).encode()


def import_seconds(lab: Lab, content: bytes, *, tests: int) -> float:
    start = time.perf_counter()
    job = lab.call("engineer", "imports/", file=content)
    while job["status"] not in ("done", "failed"):
        time.sleep(0.1)
        job = lab.call("engineer", f"imports/{job['id']}/")
    assert (job["error"], sum(job["counts"]["tests"].values())) == ("", tests), job
    return time.perf_counter() - start


def peer_seconds(content: bytes) -> float:
    with scratch_folder() as folder:
        (path := folder / "dense.ags").write_bytes(content)
        start = time.perf_counter()
        AGS4.AGS4_to_dataframe(path)
        faults = [rule for rule in AGS4.check_file(path) if rule.startswith(("AGS Format", "Validator"))]
        assert not faults, faults  # it would stop early on a broken file
        return time.perf_counter() - start


def main() -> None:
    logging.disable(logging.WARNING)
    content, tests = dense_file(SAMPLES), 3 * SAMPLES
    print(f"{len(content) / 1e6:.2f} MB: {SAMPLES:,} samples, {tests:,} tests (target: at most twice python-ags4)")
    with laboratories(arguments(__doc__).parse_args().against) as labs:
        peer = median(peer_seconds(content) for _ in range(3))
        print(f"  python-ags4 reads and checks it in {peer:.1f} s")
        for name, lab in labs.items():
            import_seconds(lab, dense_file(SAMPLES, project="EX-57", with_results=False), tests=0)
            for samples, file in (("new", content), ("existing", dense_file(SAMPLES, project="EX-57"))):
                time.sleep(2)  # the worker analyses the tables after an import
                took = import_seconds(lab, file, tests=tests)
                print(f"  {name:14}into {samples:9}samples {took:5.1f} s: {took / peer:.1f} times", flush=True)


if __name__ == "__main__":
    main()
