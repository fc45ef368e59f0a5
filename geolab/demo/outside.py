"""A made-up file from another laboratory, with a few of the faults that real ones have."""

from collections.abc import Iterable, Iterator
from random import Random

from apps.accounts.models import User
from apps.core.jobs.runner import execute
from apps.exchange.services import request_import

_KEYS = "LOCA_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE,SAMP_ID"
_LAB = "Example Testing Ltd"
_SIZES = ("63.0", "37.5", "20.0", "10.0", "6.30", "3.35", "2.00", "1.18", "0.600", "0.425", "0.212", "0.150", "0.0630")
_SETTLED = ("0.0200", "0.00600", "0.00200")


def _group(name: str, headings: str, rows: Iterable[str]) -> Iterator[str]:
    for line in (f"GROUP,{name}", f"HEADING,{headings}", *(f"DATA,{row}" for row in rows)):
        yield '"' + line.replace(",", '","') + '"\r\n'
    yield "\r\n"


def ags_file(holes: int = 2) -> bytes:
    """Return `holes` boreholes of four samples each."""
    dice = Random(1377)  # noqa: S311, RUF100
    samples = [f"WS{hole + 1:02},{0.5 + 1.5 * n:.2f},{n + 1},B," for hole in range(holes) for n in range(4)]
    gradings, points, limits = [], [], []
    for index, sample in enumerate(samples):
        middle, liquid = dice.uniform(0.01, 0.2), dice.randint(30, 58)
        passing = {size: min(round(106 / (1 + (middle / float(size)) ** 0.55)), 100) for size in (*_SIZES, *_SETTLED)}
        sand, fines = passing["2.00"], passing["0.0630"]
        gradings.append(f"{sample},{100 - sand}.0,{sand - fines}.0,{fines}.0,BS 1377-2,{_LAB}")
        points += [f"{sample},{size},{pct}" for size, pct in passing.items()]
        plastic = 9 + liquid // 4
        said = {0: f"{liquid},NP,", 5: f"{liquid},{plastic},{liquid - plastic + 4}"}
        limits.append(f"{sample},{said.get(index, f'{liquid},{plastic},{liquid - plastic}')},BS 1377-2,{_LAB}")
    curve = zip((8, 11, 13, 16, 19), ("1.740", "1.830", "1.860", "1.800", "1.710"), strict=True)
    groups = [
        ("PROJ", "PROJ_ID,PROJ_NAME", ["EX-55,Canal footbridge"]),
        ("TRAN", "TRAN_PROD,TRAN_STAT,TRAN_AGS", [f"{_LAB},Final,4.1"]),
        ("LOCA", "LOCA_ID,LOCA_TYPE", [f"WS{hole + 1:02},WS" for hole in range(holes)]),
        ("GEOL", "LOCA_ID,GEOL_TOP,GEOL_DESC", [f"WS{hole + 1:02},0.00,Glacial till" for hole in range(holes)]),
        ("SAMP", f"{_KEYS},SAMP_DESC", [f"{each},Firm brown sandy CLAY" for each in samples]),
        ("GRAG", f"{_KEYS},GRAG_GRAV,GRAG_SAND,GRAG_FINE,GRAG_METH,GRAG_LAB", gradings),
        ("GRAT", f"{_KEYS},GRAT_SIZE,GRAT_PERP", points),
        ("LLPL", f"{_KEYS},LLPL_LL,LLPL_PL,LLPL_PI,LLPL_METH,LLPL_LAB", limits),
        ("LNMC", f"{_KEYS},LNMC_MC,LNMC_LAB", [f"{each},{dice.randint(14, 27)},{_LAB}" for each in samples]),
        (
            "CMPG",
            f"{_KEYS},CMPG_TYPE,CMPG_PDEN,CMPG_MAXD,CMPG_MCOP,CMPG_LAB",
            [f"{samples[1]},2.5KG,#2.65,1.86,13,{_LAB}"],
        ),
        ("CMPT", f"{_KEYS},CMPT_MC,CMPT_DDEN", [f"{samples[1]},{water},{dry}" for water, dry in curve]),
    ]
    return "".join(line for group in groups for line in _group(*group)).encode()


def import_results(engineer: User) -> None:
    job = request_import(actor=engineer, name="EX-55 final.ags", content=ags_file())
    execute(job._meta.label, str(job.pk))
