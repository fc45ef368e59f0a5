"""The field density sheet, which works with no network."""
