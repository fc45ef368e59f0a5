"""The parts that the index tests in `kinds` are built from."""
