"""Spreadsheets, and sending them."""

import io
import json

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.domain.registry import KINDS
from apps.exchange.sheets.report import Options
from apps.exchange.tables.reading.one_test import as_numbers, read_one_test


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def attempt(kind, content, **options):
    content = content.encode() if isinstance(content, str) else content
    table, typed = read_one_test(content, KINDS[kind], Options(**options))
    return table.report, as_numbers(KINDS[kind], typed)


def read(kind, content, **options):
    report, readings = attempt(kind, content, **options)
    assert (report.errors, report.open_questions) == ([], [])
    return readings


def send(caller, status, path, content, **fields):
    file = SimpleUploadedFile("list.csv", content.encode() if isinstance(content, str) else content)
    fields = {name: json.dumps(value) if isinstance(value, dict) else value for name, value in fields.items()}
    return caller.upload(status, path, file, **fields)
