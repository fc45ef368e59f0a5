"""Sorting by name in the database."""

from django.db.models import F, Func, TextField, Value


def naturally(field: str) -> Func:
    """Order names as people do, with BH2 before BH10, by giving each number in them ten digits."""

    def replaced(text: Func | F, pattern: str, replacement: str) -> Func:
        arguments = map(Value, (pattern, replacement, "g"))
        return Func(text, *arguments, function="regexp_replace", output_field=TextField())

    return replaced(replaced(F(field), r"(\d+)", r"000000000\1"), r"0*(\d{10})", r"\1")
