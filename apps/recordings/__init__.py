"""Loggers' files: read once, kept unchanged, and used by tests in place of typed rows."""
