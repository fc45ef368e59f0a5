"""The page on which a manager sets the designations and editions that the laboratory is accredited for."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.pages import posted
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.designations import Accreditation, Accredited, Method
from apps.domain.registry import KINDS

from .access import MANAGERS, allow, user_of
from .selectors import accredited_methods
from .services import save_laboratory

_LONGEST = {"designation": 80, "edition": 30}


def _published() -> list[tuple[Kind, Method]]:
    return [(kind, method) for kind in KINDS.values() for method in kind.published]


class MethodsForm(forms.Form):
    def __init__(self, data: Any, accredited: Accredited) -> None:
        super().__init__(data)
        self.accredited = accredited
        for kind, method in _published():
            key = method.key(kind.name)
            own: Mapping[str, object] = accredited.get(key) or {}
            for part, longest in _LONGEST.items():
                label = f"{kind.label}, {method.designation}: {part}"
                widget = forms.TextInput({"aria-label": label, "placeholder": getattr(method, part)})
                self.fields[f"{key}:{part}"] = forms.CharField(max_length=longest, required=False, widget=widget)
                self.initial[f"{key}:{part}"] = own.get(part)

    def kinds(self) -> list[tuple[str, list[dict[str, Any]]]]:
        cited = (kind for kind in KINDS.values() if kind.published)
        return [(kind.label, [self._row(method, method.key(kind.name)) for method in kind.published]) for kind in cited]

    def _row(self, method: Method, key: str) -> dict[str, Any]:
        return {
            "method": method,
            "cells": [self[f"{key}:{part}"] for part in _LONGEST],
            "printed": method.printed(method.family, self.accredited.get(key)),
        }

    def values(self) -> dict[str, Accreditation]:
        values: dict[str, Accreditation] = {}
        for kind, method in _published():
            key = method.key(kind.name)
            designation, edition = (" ".join(self.cleaned_data[f"{key}:{part}"].split()) for part in _LONGEST)
            if designation or edition:
                values[key] = {"designation": designation, "edition": edition.lstrip("-:")}
        return values


@allow(MANAGERS)
def methods(request: HttpRequest) -> HttpResponse:
    form = MethodsForm(posted(request), accredited_methods())
    if form.is_valid():
        save_laboratory(actor=user_of(request), methods=form.values())
        messages.success(request, "Saved. Tests take these when they are next saved or submitted.")
        return redirect("methods")
    return render(request, "accounts/methods.html", {"form": form})
