"""Reading the laboratory's definitions."""

from collections.abc import Collection
from dataclasses import replace
from uuid import UUID

from django.db.models import QuerySet
from django.db.models.functions import Lower

from apps.accounts.models import Definition, User
from apps.accounts.selectors import offered_menu
from apps.core.errors import InvalidError
from apps.domain.calculation.declaration import Kind, split_key
from apps.domain.menus import Menu
from apps.domain.registry import DEFINABLE, KINDS


def visible_definitions(user: User) -> QuerySet[Definition]:
    return Definition.objects.none() if user.is_client else Definition.objects.all()


def defined_kinds(*, retired_too: bool = False) -> list[Kind]:
    """Return the declaration that a new test of each definition would have, by name."""
    found = Definition.objects.all() if retired_too else Definition.objects.filter(retired=False)
    return [each.declaration for each in found.order_by(Lower("name"))]


def menu_with_defined() -> Menu:
    """Return the kinds that the laboratory offers, and the tests that it has defined. Tell them apart by `key`."""
    return replace(offered_menu(), defined=defined_kinds())


def menu_keeping(keys: Collection[str]) -> Menu:
    """Return `menu_with_defined`, with those of `keys` that are retired or no longer offered."""
    defined = [
        each for each in Definition.objects.order_by(Lower("name")) if not each.retired or each.declaration.key in keys
    ]
    return replace(offered_menu().keeping(*keys), defined=[each.declaration for each in defined])


def definition_by_id(pk: object) -> Definition | None:
    try:
        return Definition.objects.filter(pk=UUID(str(pk))).first()
    except ValueError:
        return None


def kind_by_key(key: str, field: str) -> Kind:
    """Return the kind or the defined test that has a `Kind.key`, or refuse the key at `field`."""
    if key in KINDS:
        return KINDS[key]
    name, definition_id = split_key(key)
    if name == DEFINABLE.name and (definition := definition_by_id(definition_id)):
        return definition.declaration
    advice = f'Give a name from `kinds/`, or "{DEFINABLE.name}-" and the id of a definition.'
    raise InvalidError.at(field, f'There is no test "{key[:80]}". {advice}', "invalid_choice")


def definition_in_use(pk: object) -> Definition:
    """Return the definition that a new test is to have."""
    if not (found := definition_by_id(pk)):
        raise InvalidError.at("definition", "The laboratory has defined no such test.", "does_not_exist")
    if found.retired:
        raise InvalidError.at("definition", f'"{found}" is retired. A manager can bring it back, under Defined tests.')
    return found
