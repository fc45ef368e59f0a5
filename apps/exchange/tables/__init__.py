"""Spreadsheets in and out: one test's table, lists of samples, tins and tests, and a project's results."""
