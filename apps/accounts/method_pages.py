"""The page on which a manager sets the designations and editions that the laboratory is accredited for."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.pages import posted
from apps.domain.calculation.designations import METHODS, Accreditation, Accredited, Method
from apps.domain.registry import KINDS

from .access import MANAGERS, allow, user_of
from .selectors import accredited_methods
from .services import save_laboratory

_LONGEST = {"designation": 80, "edition": 30}


class MethodsForm(forms.Form):
    def __init__(self, data: Any, accredited: Accredited) -> None:
        super().__init__(data)
        self.accredited = accredited
        for method in (each for methods in METHODS.values() for each in methods):
            own: Mapping[str, object] = accredited.get(method.key) or {}
            for part, longest in _LONGEST.items():
                label = f"{KINDS[method.kind].label}, {method.designation}: {part}"
                widget = forms.TextInput({"aria-label": label, "placeholder": getattr(method, part)})
                self.fields[f"{method.key}:{part}"] = forms.CharField(max_length=longest, required=False, widget=widget)
                self.initial[f"{method.key}:{part}"] = own.get(part)

    def kinds(self) -> list[tuple[str, list[dict[str, Any]]]]:
        return [(KINDS[kind].label, [self._row(method) for method in methods]) for kind, methods in METHODS.items()]

    def _row(self, method: Method) -> dict[str, Any]:
        return {
            "method": method,
            "cells": [self[f"{method.key}:{part}"] for part in _LONGEST],
            "printed": method.printed(method.family, self.accredited.get(method.key)),
        }

    def values(self) -> dict[str, Accreditation]:
        values: dict[str, Accreditation] = {}
        for method in (each for methods in METHODS.values() for each in methods):
            designation, edition = (" ".join(self.cleaned_data[f"{method.key}:{part}"].split()) for part in _LONGEST)
            if designation or edition:
                values[method.key] = {"designation": designation, "edition": edition.lstrip("-:")}
        return values


@allow(MANAGERS)
def methods(request: HttpRequest) -> HttpResponse:
    form = MethodsForm(posted(request), accredited_methods())
    if form.is_valid():
        save_laboratory(actor=user_of(request), methods=form.values())
        messages.success(request, "Saved. Tests take these when they are next saved or submitted.")
        return redirect("methods")
    return render(request, "accounts/methods.html", {"form": form})
