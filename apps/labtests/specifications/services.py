"""Writing specifications, which judges the project's tests again."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import transaction
from django.db.models import F, Q
from pydantic import ValidationError

from apps.accounts.access import ENGINEERS, require_role
from apps.accounts.definitions.selectors import definition_by_id
from apps.accounts.models import User
from apps.core.capping import capped
from apps.core.errors import InvalidError
from apps.core.history import acting, attributed
from apps.core.services import save_checked
from apps.core.text import require_storable
from apps.domain.specifications.rules import ResultLimit, Rules
from apps.labtests.models import Status
from apps.projects.models import Project, Specification
from apps.projects.services import keep_project
from apps.samples.services import lock_project

from .rejudging import rejudge


def checked_rules(typed: Any, stored: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """`stored` holds the rules that these replace."""
    require_storable(typed, "rules")
    try:
        parsed = Rules.model_validate(typed)
    except ValidationError as problem:
        faults = (
            (".".join(map(str, ("rules", *each["loc"]))), "invalid", each["msg"].removeprefix("Value error, "))
            for each in problem.errors(include_url=False, include_context=False, include_input=False)
        )
        raise InvalidError(capped(faults, problem.error_count())) from None
    for index, limit in enumerate(parsed.limits):
        if limit.definition:
            _describe_defined(limit, (stored or {}).get("limits", ()), f"rules.limits.{index}.result")
    rules = parsed.model_dump()
    if not any(value for name, value in rules.items() if name != "decision_rule"):
        raise InvalidError.at("rules", "Give at least one limit.", "required")
    return rules


def _describe_defined(limit: ResultLimit, stored: Iterable[Mapping[str, Any]], path: str) -> None:
    """Give a limit what its definition says of its result. One on a result that has since been taken off may stay."""
    found = definition_by_id(limit.definition)
    result = found.defined.result(limit.result) if found else None
    if found and result and not result.text:
        limit.definition, limit.title = str(found.pk), found.defined.name_of(result)
        limit.ags_code, limit.ags_type = result.ags_code, result.ags_type
        if "unit" not in limit.model_fields_set:
            limit.unit = result.unit
        return
    same = (each for each in stored if (each.get("definition"), each["result"]) == (limit.definition, limit.result))
    if not (earlier := next(same, None)):
        raise InvalidError.at(path, f'No such defined test has a numerical result called "{limit.result}".')
    limit.title, limit.ags_code, limit.ags_type = earlier["title"], earlier["ags_code"], earlier["ags_type"]
    if "unit" not in limit.model_fields_set:
        limit.unit = earlier["unit"]


@transaction.atomic
@attributed
def save_specification(specification: Specification, *, actor: User, **fields: Any) -> Specification:
    """Save a new or a stored specification. A project's first is its default, unless told otherwise."""
    require_role(actor, ENGINEERS, "change specifications")
    keep_project(specification, fields)
    project = fields.get("project") or specification.project
    lock_project(project.pk)
    others = Specification.objects.filter(project=project).exclude(pk=specification.pk)
    if specification._state.adding:
        fields.setdefault("default", not others.filter(withdrawn=False).exists())
    fields["rules"] = checked_rules(fields.get("rules", specification.rules), specification.rules)
    fields["material"] = " ".join(fields.get("material", specification.material).split())
    if others.filter(material__iexact=fields["material"]).exists():
        raise InvalidError.at("material", "This project already has a specification for that material.", "unique")
    former = Specification.objects.filter(pk=specification.pk).values_list("material", flat=True).first()
    save_checked(specification, **fields)
    if former and former.casefold() != specification.material.casefold():
        _rename_material(project, former, specification.material)
    if specification.default:
        for other in others.filter(default=True):
            save_checked(other, default=False)
    rejudge(project, actor=actor, why=f"The specification for {specification.material} was saved")
    return specification


def _rename_material(project: Project, former: str, name: str) -> None:
    """Samples find their specification by its material's name, so they follow it."""
    named = project.samples.values_list("material", flat=True).distinct()
    samples = project.samples.filter(material__in=[each for each in named if each.casefold() == former.casefold()])
    with acting(why=f"The specification for {former} was renamed"):
        samples.update(material=name, version=F("version") + 1)


@transaction.atomic
def rejudge_approved(project: Project, *, actor: User, reason: str) -> int:
    """Hold the approved tests to the specifications as they are now. Returns how many got a new revision."""
    require_role(actor, ENGINEERS, "judge approved tests again")
    if not reason.strip():
        raise InvalidError.at("reason", "Say why approved tests are being judged again.", "required")
    lock_project(project.pk)
    return rejudge(project, actor=actor, why=reason.strip(), which=Q(status=Status.APPROVED), approved_too=True)
