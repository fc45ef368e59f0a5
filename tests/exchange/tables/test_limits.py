"""Whatever a file holds, it is read or refused with a reason."""

import io
import json
import os
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from apps.core.errors import InvalidError, RefusalError, TooLargeError
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import value_at
from apps.domain.presentation.entries import show_entries
from apps.domain.registry import KINDS
from apps.exchange.sheets.report import Options
from apps.exchange.tables.reading.detail_fields import TIN_FIELDS, sample_fields
from apps.exchange.tables.reading.fields import kind_fields
from apps.exchange.tables.reading.one_test import as_numbers, read_one_test
from apps.exchange.tables.reading.table import read_table
from tests.support.tables import workbook

BOOK = workbook(Data=[["Sieve (mm)", "Retained"], [2, 10.5], [0.075, 20]])
SHEET = "xl/worksheets/sheet1.xml"
ROUNDS = int(os.environ.get("GEOLAB_FUZZ_ROUNDS", "25"))
ODD = (
    '||-|NA|Pan|Total|LL|PL|NP|Plastic limit|g|(kg)|%|#|No. 200|3/4|1"|1/0|4-Mar|1,250|1.250|12,5|0|-1|1e999|0.5|'
    "２|٣|²|01/02/2025|31/31/31|10:32|0:00:30|99:99|PM|45000.5|Sample: A|Dry mass = 5|1+250|3 L|5 (6)|((|=1|é|"
    + "9"
    * 70
).split("|")


def repacked(name, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {each: old.read(each) for each in old.namelist()}
        for each, data in (parts | {name: change(parts.get(name, b""))}).items():
            new.writestr(each, data)
    return file.getvalue()


def swapped(old, new):
    return repacked(SHEET, lambda data: data.replace(old, new))


REFUSED = {
    "empty": (lambda: b" \n,,\n", InvalidError, "empty"),
    "pdf": (lambda: b"%PDF-1.7\n", InvalidError, "neither"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", InvalidError, "not a CSV"),
    "xls": (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), InvalidError, "damaged"),
    "web page": (lambda: b"\n<HTML><table><tr><td>1", InvalidError, "web page or XML"),
    "xml": (lambda: '<?xml version="1.0"?><Workbook>'.encode("utf-16"), InvalidError, "web page or XML"),
    "xlsb": (lambda: repacked("xl/workbook.bin", lambda _: b""), InvalidError, "XLSB"),
    "ods": (lambda: repacked("content.xml", lambda _: b"<a/>"), InvalidError, "damaged"),
    "cut short": (lambda: BOOK[:900], InvalidError, "damaged"),
    "open quote": (lambda: b'Size,Retained\n2,"5\n1,6\n', InvalidError, "Row 2"),
    "entities": (lambda: swapped(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), InvalidError, "damaged"),
    "unpacked": (lambda: repacked("xl/media/a", lambda _: bytes(101 * 2**20)), TooLargeError, "once unpacked"),
    "far row": (lambda: swapped(b'r="B3"', b'r="B1048576"'), TooLargeError, "rows"),
    "far corner": (lambda: swapped(b'r="B3"', b'r="IV40000"'), TooLargeError, "cells"),
    "many cells": (lambda: swapped(b"</row>", b"<c></c>" * 400_000 + b"</row>"), TooLargeError, "cells"),
    "claimed strings": (
        lambda: repacked("xl/sharedStrings.xml", lambda _: b'<sst uniqueCount="99999999999"/>'),
        TooLargeError,
        "cells",
    ),
    "repeated text": (
        lambda: repacked(
            "xl/sharedStrings.xml",
            lambda _: b"<sst><si><t>" + b"a" * 2**20 + b"</t></si>" + b'<c t="s"><v>0</v></c>' * 101 + b"</sst>",
        ),
        TooLargeError,
        "once unpacked",
    ),
    "csv rows": (lambda: b"1\n" * 50_001, TooLargeError, "50,000 rows"),
    "rows of one test": (lambda: b"1\n" * 5001, TooLargeError, "5,000 rows"),
    "headings only": (lambda: (b"Tare,Wet + tin," * 10 + b"\n") * 4000, TooLargeError, "outside the rows"),
    "blank lines": (lambda: b"\n" * 10**6 + b"a", TooLargeError, "200,000 cells"),
    "attributes": (lambda: swapped(b"</row>", b'<a b="" c=""/>' * 200_000 + b"</row>"), TooLargeError, "cells"),
    "csv columns": (lambda: b"1," * 300, TooLargeError, "256 columns"),
    "csv cell": (lambda: b"a," + b"b" * 4001, TooLargeError, "4,000 characters"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_foreign_or_oversized_file_is_refused_with_its_cause(name):
    make, refusal, words = REFUSED[name]
    with pytest.raises(refusal, match=words):
        read_one_test(make(), KINDS["sieve"], Options())


def read_through(content, kind, chance):
    """Answer every question at random, as far as the readings."""
    answers = {}
    for _ in range(4):
        table, typed = read_one_test(content, kind, Options(answers=answers))
        json.dumps(table.preview(), allow_nan=False)
        assert typed or table.report.errors or table.report.open_questions, content
        if not table.report.open_questions:
            break
        answers |= {each["name"]: chance.choice(each["choices"])[0] for each in table.report.open_questions}
    show_entries(kind.readings, typed, "pcf")
    assert not any(each["code"] == "unknown_field" for each in evaluate(kind, as_numbers(kind, typed)).findings), (
        content
    )


@pytest.mark.parametrize("subject", [*KINDS, "samples", "tins"])
def test_fuzzed_tables(subject):
    chance = random.Random(subject)
    fields = {"samples": sample_fields("pcf"), "tins": TIN_FIELDS}.get(subject) or kind_fields(subject, "mg_m3")
    names = [name for each in fields for name in (each.heading, *each.names[:2])]
    for _ in range(ROUNDS):
        width = chance.randint(1, 6)
        pools = chance.choices(
            [names, ODD, ["1", "2.5", "40"] * 20 + ODD, names + ODD], [2, 1, 5, 1], k=chance.randint(1, 8)
        )
        rows = [chance.choices(pool, k=width) for pool in [names, *pools]]
        rows = list(zip(*rows, strict=True)) if chance.random() < 0.3 else rows
        content = "\n".join(map(";".join, rows)).encode(chance.choice(["utf-8", "utf-16", "cp1252"]), "replace")
        with suppress(RefusalError):
            if subject in KINDS:
                read_through(content, KINDS[subject], chance)
            else:
                json.dumps(read_table(content, fields, Options(), holds=subject).preview())


def test_fuzzed_workbooks():
    chance = random.Random(1)

    def damaged(data):
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data = data[:at] + chance.choice([b"", b"0", b"9999999999", b"-", b"Z", b"\xff", b"e"]) + data[at + 1 :]
        return data

    parts = [SHEET, SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/_rels/workbook.xml.rels"]
    for turn in range(ROUNDS * 5):
        with suppress(RefusalError):
            read_through(repacked(chance.choice(parts), damaged) if turn % 3 else damaged(BOOK), KINDS["sieve"], chance)


@pytest.mark.skipif(not os.environ.get("GEOLAB_REAL_DATA"), reason="GEOLAB_REAL_DATA is not set")
@pytest.mark.parametrize(
    ("name", "kind", "answers", "result", "value"),
    [
        ("atterberg/LL-excel-by-hand.xlsx", "atterberg", {}, "liquid_limit", 15.44),  # the workbook's own answer
        ("proctor/pro_inf_mix1.csv", "proctor", {"test": "sample_A / standard"}, "max_dry_density_mg_m3", 2.01),
        ("hydrometer/old-excel-hydrometer-spreadsheet.xlsx", "hydrometer", {}, "passing.4.passing_pct", 11.12),
    ],
)
def test_real_files(name, kind, answers, result, value):
    content = (Path(os.environ["GEOLAB_REAL_DATA"]) / "raw" / name).read_bytes()
    _, typed = read_one_test(content, KINDS[kind], Options(answers=answers))
    assert value_at(evaluate(KINDS[kind], typed).results, result) == pytest.approx(value, abs=0.01)
