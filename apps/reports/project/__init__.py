"""A project at a glance: its overview, its summary table and its charts."""
