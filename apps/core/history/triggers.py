"""The triggers that write history and protect it."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import pgtrigger
from django.apps import apps
from django.db.models import Model

# Bookkeeping that moves with every write, and an imported file's own rows.
NEVER_FOLLOWED = ("id", "created_at", "updated_at", "version", "external")


def sql_array(names: Sequence[str]) -> str:
    return "'{" + ",".join(names) + "}'::text[]"


class Tracking(pgtrigger.Trigger):
    """Any trigger that needs to be told who is writing."""

    when = pgtrigger.After
    operation = pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete


class Tracked(Tracking):
    def __init__(self, skip: Sequence[str], secret: Sequence[str], under: str) -> None:
        super().__init__(name="history")
        self.skip, self.secret, self.under = (*NEVER_FOLLOWED, *skip), secret, under

    def get_func(self, model: Any) -> str:
        parent = "NULL"
        if self.under:
            link = model._meta.get_field(self.under)
            parent = f"'{link.related_model._meta.db_table}:' || coalesce(NEW.{link.column}, OLD.{link.column})"
        skip = sql_array(self.skip)
        return (
            f"PERFORM record_event(TG_TABLE_NAME, coalesce(NEW.id, OLD.id)::text, {parent}, "
            f"to_jsonb(OLD) - {skip}, to_jsonb(NEW) - {skip}, {sql_array(self.secret)}); RETURN NULL;"
        )


def tracked(*, skip: Sequence[str] = (), secret: Sequence[str] = (), under: str = "") -> Tracked:
    """Return the trigger, for `Meta.triggers`, that keeps the history of every column, later ones too.

    skip: derived columns.
    secret: columns of which only the fact of a change is kept.
    under: a foreign key to the record whose history shows these changes as well.
    """
    return Tracked(skip, secret, under)


def append_only(name: str = "append_only") -> tuple[pgtrigger.Trigger, ...]:
    """Return the triggers that refuse to change or remove a row. The table empties only with the whole laboratory."""
    return (
        pgtrigger.Protect(name=name, operation=pgtrigger.Update | pgtrigger.Delete),
        pgtrigger.Trigger(
            name="never_emptied",
            level=pgtrigger.Statement,
            when=pgtrigger.After,
            operation=pgtrigger.Truncate,
            func="IF EXISTS (SELECT FROM accounts_user) THEN "
            "RAISE EXCEPTION 'pgtrigger: Cannot empty table %', TG_TABLE_NAME; END IF; RETURN NULL;",
        ),
    )


@cache
def models_with(trigger: type[Tracking]) -> list[type[Model]]:
    return [
        model
        for model in apps.get_models()
        if any(isinstance(each, trigger) for each in getattr(model._meta, "triggers", ()))
    ]
