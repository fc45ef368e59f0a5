"""Results and classes inside stored JSON, as expressions. A filter uses its index only if the two are spelt alike."""

from collections.abc import Iterable

from django.db.models import FloatField, Func, Index, TextField


def number_at(column: str, group: str, name: str) -> Func:
    """Return the figure `name`, or NULL where it is missing or is not a number."""
    path = f'$.{group}.{name} ? (@.type() == "number")'
    return Func(
        column, template=f"(jsonb_path_query_first(%(expressions)s, '{path}')::float8)", output_field=FloatField()
    )


def text_at(column: str, *keys: str) -> Func:
    return Func(column, template=f"(%(expressions)s #>> '{{{','.join(keys)}}}')", output_field=TextField())


def number_indexes(prefix: str, column: str, group: str, names: Iterable[str]) -> list[Index]:
    # Not partial: PostgreSQL would then ignore their statistics, and read the whole table for a rare value.
    return [Index(number_at(column, group, name), name=f"{prefix}_{name}"[:30]) for name in names]
