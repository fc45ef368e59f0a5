"""Photos and files on a sample or a test."""
