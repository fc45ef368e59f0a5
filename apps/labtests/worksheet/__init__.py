"""The worksheet page and its autosave."""
