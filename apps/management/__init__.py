"""The manager's page: what is late, the backlog, turnaround, and what waits."""
