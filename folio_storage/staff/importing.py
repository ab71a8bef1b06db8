"""The Import page: a preview of what each row would do, and then the load."""

import itertools
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import BinaryField, F, Func, Value
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import capfirst

from folio_storage.records import types
from folio_storage.records.changes import R
from folio_storage.staff.base import ResourceAdmin, Views
from folio_storage.staff.models import Upload
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Panel, page_url
from folio_storage.staff.wording import label
from folio_storage.transfer.files.finding import sources_in
from folio_storage.transfer.files.limits import MOST_ROWS, TooLarge
from folio_storage.transfer.files.source import Options, Row, Source, Unreadable
from folio_storage.transfer.loading.loader import load
from folio_storage.transfer.loading.outcome import OUTCOMES, Listener, Summary, described

MOST_FAULTS_SHOWN, MOST_ROWS_SHOWN = 500, 20
SLICE = 4 * 2**20  # On its way to or from the database, a file takes eight times its size in memory.
KEPT_FOR = timedelta(days=1)
ENCODINGS = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
}
# The loader's advice names the command's flags, and this page has inputs in their place.
ADVICE = {
    r"--date-order dmy or --date-order mdy": "“Dates” below",
    r"--decimal-mark \. or --decimal-mark ,": "“Decimals” below",
    r'use --column "HEADING=FIELD" or --ignore-column HEADING': "name it under “Columns to ignore” below",
    r"--encoding": "“Encoding” below",
}


class ImportForm(forms.Form):
    file = forms.FileField(required=False)
    date_order = forms.ChoiceField(
        label="Dates",
        required=False,
        choices={"": "As the file shows", "dmy": "Day first: 31/12", "mdy": "Month first: 12/31"},
    )
    decimal_mark = forms.ChoiceField(
        label="Decimals", required=False, choices={"": "As the file shows", ".": "Point: 9.95", ",": "Comma: 9,95"}
    )
    encoding = forms.ChoiceField(required=False, choices={"": "As the file shows"} | ENCODINGS)
    ignored = forms.CharField(label="Columns to ignore", required=False, help_text="Separate them with semicolons.")

    def clean_file(self) -> Any:
        file, limit = self.cleaned_data["file"], settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if file and file.size > limit:
            raise forms.ValidationError(
                f"The file is larger than {limit // 2**20} MiB. An operator can load it by command."
            )
        return file


@dataclass
class Preview:
    summary: Summary = field(default_factory=Summary)
    problem: str = ""
    warnings: list[str] = field(default_factory=list)
    faults: list[list[Any]] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)

    def warn(self, message: str) -> None:
        if len(self.warnings) <= MOST_FAULTS_SHOWN:
            is_one_too_many = len(self.warnings) == MOST_FAULTS_SHOWN
            self.warnings.append("There are more warnings." if is_one_too_many else _for_the_page(message))

    def refused(self, source: Source, row: Row) -> None:
        for fault in row.faults[: MOST_FAULTS_SHOWN - len(self.faults)]:
            self.faults.append([row.number, capfirst(_for_the_page(described(source, fault)))])

    def accepted(self, source: Source, row: Row, outcome: str) -> None:
        if len(self.rows) < MOST_ROWS_SHOWN:
            values = row.original if source.headings else row.document.values()
            words = [str(one) for one in values if isinstance(one, str) and one and not types.is_uuid(one)]
            self.rows.append([row.number, capfirst(outcome), " · ".join(words[:5])[:200]])

    @property
    def counts(self) -> dict[str, int]:
        return {outcome: self.summary.total(outcome) for outcome in OUTCOMES}

    def panels(self) -> Iterator[Panel]:
        if self.faults:
            more = f" (the first {MOST_FAULTS_SHOWN})" if len(self.faults) >= MOST_FAULTS_SHOWN else ""
            yield Panel(f"Faults{more}", ["Row", "What is wrong"], self.faults, "")
        if self.rows:
            yield Panel("The first good rows", ["Row", "Would be", "Content"], sorted(self.rows), "")


class ImportPage(ResourceAdmin[R]):
    def standard_views(self) -> Views:
        return super().standard_views() | {"import/": partial(import_page, self)}


def import_page(pages: ResourceAdmin[R], request: Any) -> HttpResponse:
    if not pages.may_import(request):
        raise PermissionDenied
    form = ImportForm(request.POST or None, request.FILES or None, label_suffix="")
    upload = _upload(request, form) if form.is_valid() else None
    preview = _run(pages, request, upload, form.cleaned_data) if upload else None
    if upload and preview and preview.summary.is_stored:
        upload.delete()
        messages.success(
            request, f"Imported {upload.name}: {', '.join(f'{n} {one}' for one, n in preview.counts.items())}."
        )
        for warning in preview.warnings[:MOST_ROWS_SHOWN]:
            messages.warning(request, warning)
        return redirect(page_url(pages.model, "changelist"))
    shape = pages.resource.layout.shape
    needed = [label(name, shape.members[name]) for name in shape.required if shape.members[name].default is None]
    title = f"Import {pages.opts.verbose_name_plural}"
    return pages.page(request, "staff/import.html", title, form=form, upload=upload, preview=preview, needed=needed)


def _upload(request: Any, form: ImportForm) -> Upload | None:
    if file := form.cleaned_data["file"]:
        Upload.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
        return _kept(file, request.user)
    earlier = request.POST.get("upload", "")
    upload = (
        Upload.objects.defer("content").filter(id=earlier, user=request.user).first()
        if types.is_uuid(earlier)
        else None
    )
    if upload is None:
        form.add_error("file", "Choose a file.")
    return upload


@transaction.atomic
def _kept(file: UploadedFile, user: Any) -> Upload:
    upload = Upload.objects.create(user=user, name=str(file.name).replace("\x00", ""), content=file.read(SLICE))
    while more := file.read(SLICE):
        longer = Func(F("content"), Value(more), function="byteacat", output_field=BinaryField())
        Upload.objects.filter(id=upload.id).update(content=longer)
    return upload


def _write(upload: Upload, path: Path) -> None:
    with path.open("wb") as file:
        for start in itertools.count(1, SLICE):
            part = Func(F("content"), Value(start), Value(SLICE), function="substr", output_field=BinaryField())
            content = Upload.objects.filter(id=upload.id).values_list(part, flat=True).first()
            if content is None:  # Another request has imported it meanwhile.
                raise Unreadable("The file is no longer here. Choose it again")
            if file.write(content) < SLICE:
                return


def _run(pages: ResourceAdmin[R], request: Any, upload: Upload, chosen: dict[str, Any]) -> Preview:
    preview = Preview()
    ignored = dict.fromkeys(filter(None, map(str.strip, chosen["ignored"].split(";"))), "")
    options = Options(
        pages.resource.name, chosen["encoding"], chosen["date_order"], chosen["decimal_mark"], ignored, preview.warn
    )
    listener = Listener(preview.warn, preview.refused, preview.accepted)
    step = "preview" if chosen["file"] else request.POST.get("step")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / re.sub(r"[^\w .-]|^\.", "_", upload.name[-60:])
        try:
            _write(upload, path)
            sources = sources_in(path, options, upload.name)
            if path.stat().st_size > MOST_ROWS:
                sources = _counted(sources)
            dry_run = step not in ("import", "import-good")
            preview.summary = load(
                sources, actor_of(request), listener, dry_run=dry_run, skip_invalid=step == "import-good"
            )
        except Unreadable as fault:
            preview.problem = _for_the_page(str(fault))
    return preview


def _counted(sources: list[Source]) -> list[Source]:
    """Millions of short rows fit in an upload, and would keep a worker for a long time."""
    opened = [source.opened() if source.opened else source for source in sources]
    rows = itertools.chain.from_iterable(source.rows() for source in opened)
    if next(itertools.islice(rows, MOST_ROWS, None), None):
        raise TooLarge(f"it has more than {MOST_ROWS:,} rows. An operator can load it by command")
    return opened


def _for_the_page(message: str) -> str:
    for flags, words in ADVICE.items():
        message = re.sub(flags, words, message)
    return message
