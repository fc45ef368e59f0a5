"""Compaction control: the log of field density tests, their charts, and failures with their retests."""
