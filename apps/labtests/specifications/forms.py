"""The specification form. Each limit's field is named for its path in the rules, so a refusal finds its cell."""

from typing import Any

from django import forms

from apps.accounts.definitions.selectors import defined_kinds
from apps.accounts.selectors import offered_menu
from apps.core.pages import ask_why
from apps.domain.calculation.declaration import key_of, split_key
from apps.domain.compaction.proctor_sheet import EFFORT_NAMES
from apps.domain.measures.rounding import plain
from apps.domain.measures.scientific import is_permeability
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.sieve_sizes import sieve_name
from apps.domain.measures.spelling import spelt
from apps.domain.measures.units import unit_of
from apps.domain.registry import KINDS
from apps.domain.specifications.decisions import RULE_NAMES
from apps.domain.specifications.rules import BY_SETTLING, IN_PLACE, MOST_RULES, ResultLimit, limitable_results
from apps.projects.models import Specification

_COMPACTION = {
    "least_compaction_pct": ("Minimum compaction (%)", "Such as 95."),
    "least_from_optimum_pct": ("Driest, from optimum (%)", "Dry of optimum is negative: -2."),
    "most_from_optimum_pct": ("Wettest, from optimum (%)", "Such as 2."),
}
_COLUMNS = {
    "grading": {"size_mm": "Sieve", "least_pct": "Minimum passing", "most_pct": "Maximum passing"},
    "limits": {"result": "Result", "least": "Minimum", "most": "Maximum"},
}
_RULE_HINTS = {
    "simple": "the rounded result meets the limit",
    "guard_band": "pass only when inside the limit by U",
    "four_outcomes": "conditional within U of the limit",
}
_SPARE_ROWS = {"grading": 5, "limits": 3}
# A limit on one of these also holds for the kinds that stand in for it.
_GROUPS = {"atterberg": "", "sieve": "Grading", "hydrometer": "Sedimentation", IN_PLACE: "Field density, any method"}
_PERMEAMETERS = [name for name, kind in KINDS.items() if any(map(is_permeability, kind.properties))]


def sieve_text(size_mm: float, standard: str) -> str:
    return (standard in ("astm", "aashto") and sieve_name(size_mm)) or f"{plain(size_mm)} mm"


def _choice(limit: dict[str, Any]) -> tuple[str, str]:
    label, unit = ResultLimit.model_construct(**limit).label, limit["unit"] or unit_of(limit["result"])
    key = key_of(limit["kind"], limit.get("definition"))
    return f"{key}:{limit['result']}:{limit['unit']}", f"{label} ({unit})" if unit else label


def _defined_results() -> list[Any]:
    groups = []
    for kind in defined_kinds():
        if defined := kind.definition:
            of_test = {"kind": kind.name, "definition": defined.id}
            numbers = (each for each in defined.results if not each.text)
            limits = [of_test | {"result": e.key, "unit": e.unit, "title": defined.name_of(e)} for e in numbers]
            groups += [(kind.label, [*map(_choice, limits)])] if limits else []
    return groups


def _results(units: str, standard: str) -> list[Any]:
    """Return each result that can be limited, in the project's unit, under the test that gives it."""
    kinds = offered_menu().kinds
    others = {}
    for each in kinds:
        if each.name in _PERMEAMETERS:
            others[_PERMEAMETERS[0]] = "Permeability, by either method"
        elif not (each.in_place or each.name in ("grading", "pipette")):
            others[each.name] = ""
    groups = []
    for kind, title in (_GROUPS | others | _GROUPS).items():
        choices = []
        for name, result in limitable_results(kind).items():
            if (kind == "sieve" and name in BY_SETTLING) or (kind == "hydrometer" and name not in BY_SETTLING):
                continue
            unit = shown_unit(name, units, bulk=kind in KINDS and result.node.spec.bulk)
            choices.append(_choice({"kind": kind, "result": name, "unit": unit.symbol if unit.step else ""}))
        offered = [(value, spelt(label, standard)) for value, label in choices]
        groups.append((spelt(title or KINDS[kind].label, standard), offered))
    return [*groups, *_defined_results()]


class SpecificationForm(forms.Form):
    material = forms.CharField(max_length=100, help_text="As samples name it, such as Sub-base.")
    source = forms.CharField(label="Source", max_length=200, required=False, help_text="The contract and its clause.")
    default = forms.BooleanField(label="Also judge samples that name no material", required=False)
    withdrawn = forms.BooleanField(label="Withdrawn: judge nothing", required=False)
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, specification: Specification) -> None:
        super().__init__(data, initial={name: getattr(specification, name) for name in self.base_fields})
        project, rules = specification.project, specification.rules
        if specification._state.adding:
            del self.fields["withdrawn"]
        self.history = ask_why(self, specification)
        for name, (label, help_text) in _COMPACTION.items():
            self.fields[f"rules.{name}"] = forms.CharField(
                label=spelt(label, project.standard), help_text=spelt(help_text, project.standard), required=False
            )
            self.initial[f"rules.{name}"] = rules.get(name)
        self.fields["rules.effort"] = forms.ChoiceField(
            label="Proctor effort",
            choices={"": "Either", **EFFORT_NAMES},
            required=False,
            help_text="Against the other effort, the verdict is cannot tell.",
        )
        self.initial["rules.effort"] = rules.get("effort")
        self.fields["rules.decision_rule"] = forms.ChoiceField(
            label="How uncertainty counts",
            choices={rule: f"{name}: {_RULE_HINTS[rule]}" for rule, name in RULE_NAMES.items()},
            required=False,
            help_text="U is a result's expanded uncertainty. The last two rules need the laboratory's precision for "
            "each limited result, and give no pass until the test is submitted.",
        )
        self.initial["rules.decision_rule"] = rules.get("decision_rule", "simple")
        choices = _results(project.units, project.standard)
        offered = {value for _, group in choices for value, _ in group}
        kept = {_choice(limit) for limit in rules.get("limits", ())}
        choices = [("", "—"), *sorted(each for each in kept if each[0] not in offered), *choices]
        stored = {
            "grading": [
                row | {"size_mm": sieve_text(row["size_mm"], project.standard)} for row in rules.get("grading", ())
            ],
            "limits": [row | {"result": _choice(row)[0]} for row in rules.get("limits", ())],
        }
        self.rows = {table: self._add_rows(table, rows, choices) for table, rows in stored.items()}

    def _add_rows(self, table: str, stored: list[dict[str, Any]], choices: list[Any]) -> list[list[forms.BoundField]]:
        first = next(iter(_COLUMNS[table]))
        sent = sum(f"rules.{table}.{index}.{first}" in self.data for index in range(MOST_RULES))
        count = (sent + _SPARE_ROWS[table] * (self.data.get("more") == table)) or len(stored) + _SPARE_ROWS[table]
        rows = []
        for index in range(min(count, MOST_RULES)):
            for column, label in _COLUMNS[table].items():
                name = f"rules.{table}.{index}.{column}"
                field = forms.ChoiceField(choices=choices) if column == "result" else forms.CharField()
                field.required, field.widget.is_required = False, False
                field.widget.attrs["aria-label"] = f"{label}, row {index + 1}"
                self.fields[name] = field
                self.initial[name] = stored[index][column] if index < len(stored) else ""
            rows.append([self[f"rules.{table}.{index}.{column}"] for column in _COLUMNS[table]])
        return rows

    def about(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if "." not in field.name]

    def compaction(self) -> list[forms.BoundField]:
        return [self[f"rules.{name}"] for name in (*_COMPACTION, "effort")]

    def decision(self) -> list[forms.BoundField]:
        return [self["rules.decision_rule"]]

    def _filled(self, table: str) -> list[list[forms.BoundField]]:
        return [row for row in self.rows[table] if any(cell.data and cell.data.strip() for cell in row)]

    def values(self) -> dict[str, Any]:
        """Return the arguments of `save_specification`."""
        typed = self.cleaned_data
        rules: dict[str, Any] = {name: typed[f"rules.{name}"] for name in _COMPACTION}
        rules["effort"] = typed["rules.effort"] or None
        rules["decision_rule"] = typed["rules.decision_rule"] or "simple"
        for table, columns in _COLUMNS.items():
            rules[table] = [
                {column: typed[cell.name] for column, cell in zip(columns, row, strict=True)}
                for row in self._filled(table)
            ]
        for limit in rules["limits"]:
            key, limit["result"], limit["unit"] = (limit["result"] or "::").split(":", 2)
            limit["kind"], limit["definition"] = split_key(key)
        return {name: value for name, value in typed.items() if "." not in name} | {"rules": rules}

    def refuse(self, path: str | None, message: str) -> None:
        """Put a refusal at its cell. The rules leave out blank rows, so their numbers are not the form's."""
        _, table, index, column = [*(path or "").split("."), "", "", "", ""][:4]
        if table in _COLUMNS and index:
            columns = list(_COLUMNS[table])
            path = self._filled(table)[int(index)][columns.index(column) if column in columns else 0].name
        self.add_error(path if path in self.fields else None, message)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=2000, help_text="Kept in each test's history.")
