"""From plain data to PDF. Nothing here knows Django or the database."""
