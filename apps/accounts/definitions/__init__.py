"""The tests that a laboratory defines for itself, such as pH or a subcontractor's suite."""
