"""What higher apps may listen to."""

from django.dispatch import Signal

# Sent with `ids`: tests that were approved again, were voided or became stale.
standing_changed = Signal()
