"""Lab numbers and report numbers."""

from django.db import transaction
from django.utils import timezone

from .models import Counter


@transaction.atomic
def take_numbers(prefix: str, count: int = 1) -> list[str]:
    """Return the next numbers of this year's series, such as "S26-00012". The row lock keeps them unique."""
    series = f"{prefix}{timezone.localdate():%y}"
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    first = counter.last + 1
    counter.last += count
    counter.save()
    return [f"{series}-{number:05}" for number in range(first, first + count)]
