"""Suites: named sets of tests, scheduled together and due in so many working days."""
