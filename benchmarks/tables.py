"""How quickly spreadsheets are read, or refused: `python -m benchmarks.tables`."""

import time
from contextlib import suppress
from functools import partial

from apps.core.errors import TooLargeError
from apps.core.spreadsheets import write_csv, write_xlsx
from apps.domain.registry import KINDS
from apps.exchange.sheets.report import Options
from apps.exchange.tables.reading.detail_fields import sample_fields
from apps.exchange.tables.reading.drafts import read_tests
from apps.exchange.tables.reading.fields import kind_fields
from apps.exchange.tables.reading.one_test import read_one_test
from apps.exchange.tables.reading.table import read_table

SIZES = (75, 37.5, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.15, 0.075)


def sieve_tests(count: int) -> list[list[object]]:
    rows = [[f"S{test}", size, 10.5 + test % 90] for test in range(count) for size in SIZES]
    return [["Sample", "Sieve (mm)", "Wt. retained"], *rows]


def samples(count: int) -> list[list[object]]:
    rows = [
        [f"S{number}", f"BH{number // 20}", number % 20 + 0.5, "2025-03-24", "Brown clay"] for number in range(count)
    ]
    return [["Sample", "Borehole", "Depth (m)", "Date", "Description"], *rows]


def read_many(content: bytes) -> None:
    table = read_table(content, kind_fields("sieve", "mg_m3"), Options(), holds="tests")
    read_tests(table, KINDS["sieve"], lambda *_: False)


def main() -> None:
    one = partial(read_one_test, kind=KINDS["sieve"], options=Options())
    listed = partial(read_table, fields=sample_fields("mg_m3"), options=Options(), holds="samples")
    one(write_xlsx({"Warm-up": sieve_tests(1)}))
    for label, rows, read in (
        ("One sieve test", sieve_tests(1), one),
        ("2,000 sieve tests", sieve_tests(2000), read_many),
        ("20,000 samples", samples(20_000), listed),
        ("Refusing 60,000 rows", sieve_tests(6000), read_many),
    ):
        for form, content in (("CSV", write_csv(rows)), ("XLSX", write_xlsx({"Data": rows}))):
            start = time.process_time()
            with suppress(TooLargeError):
                read(content)
            print(
                f"{label}, {form}, {len(content) / 1000:,.0f} kB: {1000 * (time.process_time() - start):,.0f} ms of CPU"
            )


if __name__ == "__main__":
    main()
