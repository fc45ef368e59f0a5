"""The form of a definition. Each result's field is named for its path, so a refusal finds its cell."""

from typing import Any

from django import forms

from apps.accounts.models import Definition
from apps.core.pages import ask_why
from apps.domain.calculation.definition import (
    LONGEST_LABEL,
    LONGEST_METHOD,
    LONGEST_NAME,
    LONGEST_UNIT,
    MOST_DIGITS,
    MOST_RESULTS,
    DefinedResult,
)

_AS_ENTERED, _TEXT = "as entered", "text"
_ROUNDINGS = {
    **{f"places {count}": f"{count} decimal place{'s' * (count != 1)}" for count in range(MOST_DIGITS + 1)},
    **{f"figures {count}": f"{count} significant figure{'s' * (count != 1)}" for count in range(1, MOST_DIGITS + 1)},
    _AS_ENTERED: "Not rounded",
    _TEXT: "Text, not a number",
}
_MOST_DIGITS_OFFERED = 5


def _rounding_of(result: dict[str, Any]) -> str:
    counted = (f"{name} {result[name]}" for name in ("places", "figures") if result.get(name) is not None)
    return next(counted, _TEXT if result.get("text") else _AS_ENTERED)


def rounding_in_words(result: DefinedResult) -> str:
    return _ROUNDINGS[_rounding_of(result.model_dump())].lower()


def _result_fields(chosen: str) -> dict[str, forms.Field]:
    def suggesting(name: str) -> forms.TextInput:
        return forms.TextInput({"list": name, "autocomplete": "off"})

    offered = {
        value: words
        for value, words in _ROUNDINGS.items()
        if value == chosen or not value[-1].isdigit() or int(value[-1]) <= _MOST_DIGITS_OFFERED
    }
    return {
        "key": forms.CharField(widget=forms.HiddenInput),
        "label": forms.CharField(label="Result", max_length=LONGEST_LABEL),
        "unit": forms.CharField(label="Unit", max_length=LONGEST_UNIT, widget=suggesting("units")),
        "rounding": forms.ChoiceField(label="Reported to", choices={"": "Choose…", **offered}),
        "usual_from": forms.FloatField(label="Usual from"),
        "usual_to": forms.FloatField(label="Usual up to"),
        "ags_code": forms.CharField(label="AGS code", max_length=100, widget=suggesting("ags-codes")),
        "ags_type": forms.CharField(label="AGS test type", max_length=100, widget=suggesting("ags-types")),
        "optional": forms.BooleanField(label="May be left blank"),
    }


class DefinitionForm(forms.Form):
    name = forms.CharField(max_length=LONGEST_NAME, help_text="As menus and certificates will say it, such as pH.")
    method = forms.CharField(max_length=LONGEST_METHOD, required=False, help_text="Such as BS 1377-3:2018, clause 12.")
    subcontractor = forms.CharField(
        max_length=200, required=False, help_text="Only if another laboratory always does it."
    )
    retired = forms.BooleanField(label="Retired: no new test can be made", required=False)
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, definition: Definition) -> None:
        super().__init__(data, initial={name: getattr(definition, name) for name in self.base_fields})
        if definition._state.adding:
            del self.fields["retired"]
        self.history = ask_why(self, definition)
        stored = [row | {"rounding": _rounding_of(row)} for row in definition.results]
        sent = sum(f"results.{index}.label" in self.data for index in range(MOST_RESULTS))
        count = min((sent + ("more" in self.data)) or len(stored) or 1, MOST_RESULTS)
        self.rows = [self._add_row(index, stored[index] if index < len(stored) else {}) for index in range(count)]
        self.is_full = count == MOST_RESULTS

    def _add_row(self, index: int, stored: dict[str, Any]) -> dict[str, forms.BoundField]:
        row = {}
        for column, field in _result_fields(stored.get("rounding", "")).items():
            name = f"results.{index}.{column}"
            field.required = field.widget.is_required = False
            self.fields[name], self.initial[name] = field, stored.get(column)
            row[column] = self[name]
        return row

    def about(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if "." not in field.name]

    def _filled(self) -> list[dict[str, forms.BoundField]]:
        """A stored result is taken off by clearing its name. A new one with only a unit has lost its name."""

        def has(row: dict[str, forms.BoundField], *columns: str) -> bool:
            return any((row[column].data or "").strip() for column in columns)

        return [row for row in self.rows if has(row, "label") or (not has(row, "key") and has(row, "unit", "ags_code"))]

    def clean(self) -> None:
        for row in self._filled():
            for column, message in (("label", "Name this result."), ("rounding", "Say how it is reported.")):
                if not self.cleaned_data.get(row[column].name, True):
                    self.add_error(row[column].name, message)

    def values(self) -> dict[str, Any]:
        """Return the arguments of `save_definition`."""
        results = []
        for row in self._filled():
            result = {column: self.cleaned_data[cell.name] for column, cell in row.items()}
            how, _, count = result.pop("rounding").partition(" ")
            results.append(result | ({how: int(count)} if count.isdigit() else {"text": how == _TEXT}))
        return {name: value for name, value in self.cleaned_data.items() if "." not in name} | {"results": results}

    def refuse(self, path: str | None, message: str) -> None:
        """Put a refusal at its cell. The results leave out blank rows, so their numbers are not the form's."""
        table, index, column = [*(path or "").split("."), "", ""][:3]
        if table == "results" and index:
            row = self._filled()[int(index)]
            path = row[column if column in row and column != "key" else "label"].name
        self.add_error(path if path in self.fields else None, message)
