"""Declaring a kind of test or a tool, and running it on what was typed."""
