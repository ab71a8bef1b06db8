"""The Import page: a preview of what a file would do, and then the load."""

import io
import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.text import capfirst

from folio_storage.records.changes import R
from folio_storage.staff.base import ResourceAdmin, Views
from folio_storage.staff.imports import column_choices, uploads
from folio_storage.staff.imports.preview import MOST_ROWS_SHOWN, Preview, without_advice
from folio_storage.staff.models import Upload
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from folio_storage.staff.wording import label
from folio_storage.transfer.export import reports
from folio_storage.transfer.formats.limits import MOST_ROWS, TooLarge
from folio_storage.transfer.load.loader import load
from folio_storage.transfer.load.outcome import Listener
from folio_storage.transfer.sheets import contents
from folio_storage.transfer.sheets.contents import Contents
from folio_storage.transfer.sheets.finding import as_source, parts_of
from folio_storage.transfer.source import Options, Source, Unreadable

ENCODINGS = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "iso8859_2": "Central European (ISO)",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac_roman": "Macintosh",
    "cp850": "DOS",
}


@dataclass
class Purpose:
    """What the page was opened for."""

    title: str = "Import"
    holds: str = ""  # What the file must hold.
    likely: str = ""  # What it holds unless its headings say otherwise.
    values: Mapping[str, str] = field(default_factory=dict)  # For every row.
    back: str = ""


class ImportForm(forms.Form):
    file = forms.FileField(required=False)
    holds = forms.ChoiceField(label="What it holds", required=False)
    date_order = forms.ChoiceField(
        label="Dates",
        required=False,
        choices={
            "": "As the file shows",
            "dmy": "Day first: 31/12/26",
            "mdy": "Month first: 12/31/26",
            "ymd": "Year first: 26/12/31",
        },
    )
    decimal_mark = forms.ChoiceField(
        label="Decimals", required=False, choices={"": "As the file shows", ".": "Point: 9.95", ",": "Comma: 9,95"}
    )
    encoding = forms.ChoiceField(required=False, choices={"": "As the file shows"} | ENCODINGS)
    values = forms.CharField(label="Give every row", required=False, help_text="Such as Fund=Adult; Currency=GBP")
    ignored = forms.CharField(required=False, widget=forms.HiddenInput)  # Headings, with semicolons between them.

    def clean_file(self) -> Any:
        file, limit = self.cleaned_data["file"], settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if file and file.size > limit:
            raise forms.ValidationError(
                f"The file is larger than {limit // 2**20} MiB. An operator can load it by command."
            )
        return file

    def clean_values(self) -> dict[str, str]:
        pairs = [pair.partition("=") for pair in self.cleaned_data["values"].split(";") if pair.strip()]
        if not all(name.strip() and value.strip() for name, _, value in pairs):
            raise forms.ValidationError("Give a field, = and its value, such as Fund=Adult.")
        return {name.strip(): value.strip() for name, _, value in pairs}


class ImportPage(ResourceAdmin[R]):
    def standard_views(self) -> Views:
        return super().standard_views() | {"import/": self.import_view}

    def import_view(self, request: HttpRequest) -> HttpResponse:
        """For one resource. Where people call a list of books by that name, it takes those too."""
        if not self.may_import(request):
            raise PermissionDenied
        name, title = self.resource.name, f"Import {self.opts.verbose_name_plural}"
        takes_lists = any(name in held.stands_in_for for held in contents.lists())
        return import_view(request, Purpose(title, likely=name) if takes_lists else Purpose(title, holds=name))


def importable(request: HttpRequest) -> list[Contents]:
    models = {
        model
        for model, model_admin in admin.site._registry.items()
        if isinstance(model_admin, ImportPage) and model_admin.may_import(request)
    }
    return [held for held in contents.everything() if held.resource.model in models]


def import_view(request: Any, purpose: Purpose | None = None) -> HttpResponse:
    purpose = purpose or Purpose()
    if not (offered := importable(request)):
        raise PermissionDenied
    form = _form(request, purpose, offered)
    upload = _upload(request, form) if form.is_valid() else None
    preview = _run(request, upload, form.cleaned_data, purpose) if upload else None
    if upload and preview and preview.summary.is_stored:
        upload.delete()
        column_choices.remember(preview.sheets, was_told=bool(form.cleaned_data.get("holds")))
        return _imported(request, preview, purpose)
    context = {"title": purpose.title, "form": form, "upload": upload, "preview": preview}
    context |= _advice(purpose, offered)
    return TemplateResponse(request, "staff/imports/import.html", admin.site.each_context(request) | context)


def sample_view(request: HttpRequest) -> FileResponse:
    listed, file = contents.lists()[0], io.BytesIO()
    reports.write_workbook(file, listed.sample)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{listed.sample_name}.xlsx")


def _form(request: HttpRequest, purpose: Purpose, offered: list[Contents]) -> ImportForm:
    form = ImportForm(request.POST or None, request.FILES or None, label_suffix="")
    labels = sorted(offered, key=lambda held: (not held.is_list, held.label))
    choices = {"": "As its headings show"} | {held.name: capfirst(held.label) for held in labels}
    form.fields["holds"] = forms.ChoiceField(label=form.fields["holds"].label, required=False, choices=choices)
    if purpose.holds:
        del form.fields["holds"]
    return form


def _advice(purpose: Purpose, offered: list[Contents]) -> dict[str, Any]:
    if not purpose.holds or contents.named(purpose.holds).is_list:
        return {"takes_books": any(held.is_list for held in offered), "is_for_books": bool(purpose.holds)}
    shape = contents.named(purpose.holds).resource.layout.shape
    return {"needed": [label(name, shape.members[name]) for name in shape.needed]}


def _upload(request: Any, form: ImportForm) -> Upload | None:
    if file := form.cleaned_data["file"]:
        return uploads.keep(file, request.user)
    if not (upload := uploads.kept(request.POST.get("upload", ""), request.user)):
        form.add_error("file", "Choose a file.")
    return upload


def _run(request: Any, upload: Upload, chosen: dict[str, Any], purpose: Purpose) -> Preview:
    preview = Preview(file_name=upload.name)
    remembered, posted = column_choices.remembered(), column_choices.posted(request.POST)
    options = Options(
        purpose.holds or chosen["holds"],
        chosen["encoding"],
        chosen["date_order"],
        chosen["decimal_mark"],
        dict.fromkeys(filter(None, map(str.strip, chosen["ignored"].split(";"))), ""),
        preview.warn,
        chosen["values"] | purpose.values,
        purpose.likely,
        remembered | posted,
        can_ask=True,
    )
    try:
        with uploads.as_file(upload) as path:
            sources = _sources(request, path, options, preview)
            # Nothing is stored by choices that the person has not seen the outcome of.
            is_previewed = not chosen["file"] and request.POST.get("previewed") in (None, preview.choices_made)
            step = request.POST.get("step") if is_previewed else "preview"
            listener = Listener(preview.warn, preview.refused, preview.accepted, preview.progress)
            dry_run, skip_invalid = step not in ("import", "import-good"), step == "import-good"
            preview.summary = load(sources, actor_of(request), listener, dry_run=dry_run, skip_invalid=skip_invalid)
    except Unreadable as fault:
        preview.problem = preview.worded(str(fault))
    for sheet in preview.sheets:
        sheet.is_remembered = sheet.digest in remembered and sheet.digest not in posted
    return preview


def _sources(request: HttpRequest, path: Path, options: Options, preview: Preview) -> list[Source]:
    parts = parts_of(path, options, preview.file_name)
    preview.sheets = [
        column_choices.columns_of(part, options.choices) for part in parts if not isinstance(part, Source)
    ]
    allowed = {held.resource for held in importable(request)}
    for resource in (part.resource if isinstance(part, Source) else part.sheet.contents.resource for part in parts):
        if resource not in allowed and not actor_of(request).unrestricted:
            raise Unreadable(f"it holds {resource.model._meta.verbose_name_plural}, which you may not add or change")
    sources = [as_source(part, path, options) for part in parts]
    return _counted(sources) if path.stat().st_size > MOST_ROWS else sources


def _counted(sources: list[Source]) -> list[Source]:
    """Millions of short rows fit in an upload, and would keep a worker for a long time."""
    opened = [source.with_columns_matched() for source in sources]
    rows = itertools.chain.from_iterable(source.rows() for source in opened)
    if next(itertools.islice(rows, MOST_ROWS, None), None):
        raise TooLarge(f"it has more than {MOST_ROWS:,} rows. An operator can load it by command")
    return opened


def _imported(request: HttpRequest, preview: Preview, purpose: Purpose) -> HttpResponse:
    left_out = f" Rows with faults were left out: {count}." if (count := preview.counts["refused"]) else ""
    messages.success(request, f"Imported {preview.file_name}: {preview.summary.in_words()}.{left_out}")
    for warning in preview.warnings[:MOST_ROWS_SHOWN]:
        messages.warning(request, without_advice(warning))
    held = preview.sheets[0].holds if preview.sheets else contents.named(next(iter(preview.summary.counts), "names"))
    model = next(iter(held.parents.values()), held.resource).model
    return redirect(
        purpose.back or (page_url(model, "changelist") if admin.site.is_registered(model) else "admin:index")
    )
