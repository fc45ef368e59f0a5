"""What the laboratory mails: reports to distribution lists, and notices to staff. Also the mail pages."""
