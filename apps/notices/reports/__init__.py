"""Sending issued reports, and telling those who hold one that it no longer stands."""
