"""Spreadsheets, and sending them."""

import io
import json

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient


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
    reply = APIClient().post(f"/api/v1/{path}", {"file": file, **fields}, format="multipart", headers=caller.headers)
    assert reply.status_code == status, reply.content
    return reply.json()
