"""The list of taught forms, and each form's own page."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.selectors import offered_menu
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import page_of, posted, searched, show_refusal
from apps.core.uploads import content_of, download
from apps.domain.registry import KINDS
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from ..forms.models import SourceFile, TaughtForm
from ..forms.reading import MOST_MB
from ..forms.selectors import all_forms
from ..forms.services import update_form
from .examples import example_in, keep_example

SPREADSHEETS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
_RECENT = 10


class ExampleForm(forms.Form):
    file = forms.FileField(
        label="Drop a filled sheet here, or choose one",
        help_text=f"XLSX, XLSM, XLS, ODS or CSV, up to {MOST_MB} MB.",
        widget=forms.FileInput({"accept": SPREADSHEETS, "data-most-mb": MOST_MB}),
    )


class NewExampleForm(ExampleForm):
    kind = forms.ChoiceField(label="Kind of test", choices=[(name, kind.label) for name, kind in KINDS.items()])
    project = forms.ModelChoiceField(
        Project.objects.order_by("code"),
        label="Show its results as in",
        help_text="For their standard and units. The form serves every project.",
        required=False,
        empty_label=None,
    )


class NameForm(forms.Form):
    name = forms.CharField(max_length=100)


def _newest_project() -> Project | None:
    return Project.objects.order_by("-created_at").first()


def _to_lesson(
    form: ExampleForm, kind: str, project: Project | None, taught: TaughtForm | None = None
) -> HttpResponse | None:
    upload = form.cleaned_data["file"]
    try:
        return redirect(keep_example(content_of(upload, most_mb=MOST_MB), upload.name, kind, taught, project).address())
    except RefusalError as refusal:
        show_refusal(form, refusal)
        return None


@allow(STAFF)
def form_list(request: HttpRequest) -> HttpResponse:
    form = NewExampleForm(posted(request), request.FILES or None, initial={"project": _newest_project()})
    if form.is_valid() and (response := _to_lesson(form, form.cleaned_data["kind"], form.cleaned_data["project"])):
        return response
    form.fields["kind"].widget.choices = offered_menu().choices()
    listed = searched(request, all_forms(), "name", "file_name").order_by("retired", "name", "pk")
    return render(request, "teaching/forms.html", {"form": form, "page": page_of(request, listed)})


@allow(STAFF)
def taught_form(request: HttpRequest, pk: UUID) -> HttpResponse:
    taught, data = get_object_or_404(all_forms(), pk=pk), posted(request)
    sources = taught.sources.select_related("test__sample", "test__project").order_by("-test__created_at")[:_RECENT]
    project = sources[0].test.project if sources else _newest_project()
    naming = NameForm(data if "name" in request.POST else None, initial={"name": taught.name})
    other = ExampleForm(None if "name" in request.POST else data, request.FILES or None)
    if other.is_valid() and (response := _to_lesson(other, taught.kind, project, taught)):
        return response
    if naming.is_valid():
        try:
            update_form(actor=user_of(request), form_id=pk, name=naming.cleaned_data["name"])
        except RefusalError as refusal:
            show_refusal(naming, refusal)
        else:
            messages.success(request, "The form is renamed.")
            return redirect("form", pk)
    context = {
        "taught": taught,
        "naming": naming,
        "other": other,
        "correct": example_in(project, taught.file, taught.file_name, taught.kind, taught),
        "sources": sources,
    }
    return render(request, "teaching/form.html", context)


@allow(STAFF)
@require_POST
def retire(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Retire a form, or with `restore` bring it back."""
    retired = "restore" not in request.POST
    update_form(actor=user_of(request), form_id=get_object_or_404(TaughtForm, pk=pk).pk, retired=retired)
    messages.success(request, "The form is retired. Its tests stay as they are." if retired else "The form is in use.")
    return redirect("form", pk)


@allow(STAFF)
@require_safe
def source_file(request: HttpRequest, pk: UUID) -> FileResponse:
    """The file that gave a test its readings."""
    source = get_object_or_404(SourceFile, test__in=visible_tests(user_of(request)).filter(pk=pk))
    return download(
        read_file(source.file), name=source.name.rpartition("/")[2], content_type="application/octet-stream"
    )
