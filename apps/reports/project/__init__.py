"""A project at a glance: its summary table and its charts."""
