"""Run every benchmark, or those named: `python -m benchmarks [NAME …]`. All of them take about half an hour."""

import subprocess
import sys

NAMES = ("start", "serving", "api", "worksheet", "reports", "ags", "tables", "slips", "load", "scale")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {unknown.pop()}. They are {', '.join(NAMES)}.")
sys.exit(max(abs(subprocess.call([sys.executable, "-m", f"benchmarks.{name}"])) for name in sys.argv[1:] or NAMES))
