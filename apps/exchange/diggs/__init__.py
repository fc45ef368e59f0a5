"""DIGGS, out only."""
