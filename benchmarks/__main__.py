"""Run every benchmark, or those named: `python -m benchmarks [NAME …]`. All of them take about half an hour."""

import subprocess
import sys

from .checkouts import arguments

COMPARING = ("saves", "load", "worksheet", "api", "dense", "clicks")
NAMES = (
    "start",
    "serving",
    *COMPARING,
    "reports",
    "ags",
    "tables",
    "forms",
    "recordings",
    "consolidation",
    "uncertainty",
    "slips",
    "scale",
)

parser = arguments(__doc__)
parser.add_argument("names", nargs="*", metavar="NAME")
options = parser.parse_args()
if unknown := set(options.names) - set(NAMES):
    sys.exit(f"There is no benchmark {unknown.pop()}. They are {', '.join(NAMES)}.")


def run(name: str) -> int:
    against = ["--against", str(options.against)] if options.against and name in COMPARING else []
    return abs(subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *against]))


sys.exit(max(map(run, options.names or NAMES)))
