"""What an assessor asks for across every app: the history of records, and what has gone stale."""
