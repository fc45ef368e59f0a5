"""Taught forms: a laboratory's own spreadsheet is taught once, and then recognised by its labels."""
