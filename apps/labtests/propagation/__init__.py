"""How a change, or a new release, reaches the stored tests that rest on it. Approved results are never rewritten."""
