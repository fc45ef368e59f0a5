"""The review queue, and taking a step on many tests at once."""
