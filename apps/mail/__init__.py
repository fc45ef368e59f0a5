"""The outbox, and the worker's thread that empties it by SMTP. A mail's row is the truth."""
