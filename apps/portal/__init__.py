"""What a client's user reads: their projects' progress, approved results and certificates."""
