"""The manager's pages for the outbox and the mail server."""
