"""Writing definitions. No test is touched: each has its own copy."""

from typing import Any

from django.db import transaction
from pydantic import ValidationError

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import Definition, User
from apps.core.capping import Fault
from apps.core.errors import InvalidError
from apps.core.history import attributed
from apps.core.services import save_checked
from apps.domain.calculation.definition import IMPORTED_NAME, MOST_RESULTS, DefinedResult, new_key, one_line
from apps.domain.registry import KINDS

MOST_DEFINITIONS = 200  # in use. Each is a column of the schedule
_LINES = ("name", "method", "subcontractor")


@transaction.atomic
@attributed
def save_definition(definition: Definition, *, actor: User, **fields: Any) -> Definition:
    require_role(actor, MANAGERS, "define tests")
    fields |= {name: one_line(fields[name]) for name in _LINES if name in fields}
    fields["results"] = _checked_results(fields.get("results", definition.results), definition.results)
    others = Definition.objects.exclude(pk=definition.pk)
    name = fields.get("name", definition.name)
    if name.casefold() in {each.casefold() for each in (IMPORTED_NAME, *(kind.label for kind in KINDS.values()))}:
        raise InvalidError.at("name", f'GeoLab has a test called "{name}" already. Choose another name.', "unique")
    if twin := others.filter(name__iexact=name).first():
        advice = " It is retired, and can be brought back." if twin.retired else ""
        raise InvalidError.at("name", f'"{twin}" is defined already.{advice}', "unique")
    if not fields.get("retired", definition.retired) and others.filter(retired=False).count() >= MOST_DEFINITIONS:
        raise InvalidError.at("name", f"At most {MOST_DEFINITIONS} defined tests can be in use. Retire one first.")
    return save_checked(definition, **fields)


def _checked_results(typed: Any, stored: list[dict[str, Any]]) -> list[dict[str, Any]]:
    if not isinstance(typed, list) or not typed or not all(isinstance(row, dict) for row in typed):
        raise InvalidError.at("results", "Give at least one result, with its name.", "required")
    if len(typed) > MOST_RESULTS:
        raise InvalidError.at("results", f"A test may have at most {MOST_RESULTS} results.")
    results: list[DefinedResult] = []
    faults: list[Fault] = []
    for index, row in enumerate(_with_keys(typed, stored)):
        try:
            result = DefinedResult.model_validate(row)
        except ValidationError as problem:
            for each in problem.errors(include_url=False, include_context=False, include_input=False):
                path = ".".join(map(str, ("results", index, *each["loc"])))
                faults.append((path, "invalid", each["msg"].removeprefix("Value error, ")))
            continue
        if repeated := _repeated(result, results):
            faults.append((f"results.{index}.{repeated[0]}", "unique", repeated[1]))
        results.append(result)
    if faults:
        raise InvalidError(faults)
    return [each.model_dump(mode="json", exclude_defaults=True) for each in results]


def _with_keys(typed: list[dict[str, Any]], stored: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Limits know a result by its key. So one that gives none keeps that of the stored result with its label."""
    by_label = {row["label"].casefold(): row["key"] for row in stored}
    given = {str(row["key"]) for row in typed if row.get("key")}
    rows = []
    for row in typed:
        label = one_line(str(row.get("label", "")))
        key = row.get("key") or by_label.get(label.casefold())
        if not row.get("key") and (not key or key in given):
            key = new_key(label, {*given, *by_label.values()})
        given.add(str(key))
        rows.append(row | {"key": key})
    return rows


def _repeated(result: DefinedResult, earlier: list[DefinedResult]) -> tuple[str, str] | None:
    """Return the field in which a result repeats an earlier one, and what to say of it."""
    for other in earlier:
        if result.label.casefold() == other.label.casefold():
            return "label", f'Two results are called "{result.label}".'
        if result.key == other.key:
            return "key", f'Two results have the key "{result.key}".'
        if result.ags_code and (result.ags_code, result.ags_type) == (other.ags_code, other.ags_type):
            return "ags_code", f'"{other.label}" has this AGS code and test type already.'
    return None
