"""Spreadsheets, and sending them."""

import io
import json

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def send(caller, status, path, content, **fields):
    file = SimpleUploadedFile("list.csv", content.encode() if isinstance(content, str) else content)
    fields = {name: json.dumps(value) if isinstance(value, dict) else value for name, value in fields.items()}
    return caller.upload(status, path, file, **fields)
