"""The page on which a manager ticks the laboratory's scope, and sets its designations and editions."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.pages import posted
from apps.domain.calculation.designations import Accreditation, Accredited, Method
from apps.domain.registry import KINDS

from .access import MANAGERS, allow, user_of
from .definitions.selectors import defined_kinds
from .models import Laboratory
from .selectors import offered_menu
from .services import save_laboratory

_LONGEST = {"designation": 80, "edition": 30}


class MethodsForm(forms.Form):
    def __init__(self, data: Any, accredited: Accredited, scope: Collection[str] = ()) -> None:
        super().__init__(data)
        self.accredited = accredited
        self.cited = [kind for kind in (*KINDS.values(), *defined_kinds(retired_too=True)) if kind.published]
        self.published = [(kind, method) for kind in self.cited for method in kind.published]
        for kind, method in self.published:
            key = method.key(kind.key)
            own: Mapping[str, object] = accredited.get(key) or {}
            for part, longest in _LONGEST.items():
                label = f"{kind.label}, {method.designation}: {part}"
                widget = forms.TextInput({"aria-label": label, "placeholder": getattr(method, part)})
                self.fields[f"{key}:{part}"] = forms.CharField(max_length=longest, required=False, widget=widget)
                self.initial[f"{key}:{part}"] = own.get(part)
            tick = forms.CheckboxInput({"aria-label": f"{kind.label}, {method.designation}: in scope"})
            self.fields[f"{key}:scope"] = forms.BooleanField(required=False, widget=tick, initial=key in scope)

    def kinds(self) -> list[tuple[str, list[dict[str, Any]]]]:
        """Leave out a kind that is not offered, unless something is set for it, which saving would otherwise lose."""
        menu, listed = offered_menu(), []
        for kind in self.cited:
            rows = [self._row(each, each.key(kind.key)) for each in kind.published]
            if menu.offers(kind) or any(cell.value() for row in rows for cell in (row["in_scope"], *row["cells"])):
                listed.append((kind.label, rows))
        return listed

    def _row(self, method: Method, key: str) -> dict[str, Any]:
        return {
            "method": method,
            "in_scope": self[f"{key}:scope"],
            "cells": [self[f"{key}:{part}"] for part in _LONGEST],
            "printed": method.printed(method.family, self.accredited.get(key)),
        }

    def values(self) -> dict[str, Accreditation]:
        values: dict[str, Accreditation] = {}
        for kind, method in self.published:
            key = method.key(kind.key)
            designation, edition = (" ".join(self.cleaned_data[f"{key}:{part}"].split()) for part in _LONGEST)
            if designation or edition:
                values[key] = {"designation": designation, "edition": edition.lstrip("-:")}
        return values

    def scope(self) -> list[str]:
        keys = (method.key(kind.key) for kind, method in self.published)
        return [key for key in keys if self.cleaned_data[f"{key}:scope"]]


@allow(MANAGERS)
def methods(request: HttpRequest) -> HttpResponse:
    laboratory = Laboratory.current()
    form = MethodsForm(posted(request), laboratory.methods, laboratory.scope)
    if form.is_valid():
        save_laboratory(actor=user_of(request), methods=form.values(), scope=form.scope())
        messages.success(request, "Saved. New reports follow the scope. Tests take designations when next saved.")
        return redirect("methods")
    return render(request, "accounts/methods.html", {"form": form, "laboratory": laboratory})
