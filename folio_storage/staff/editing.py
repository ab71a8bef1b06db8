"""One visit to a record's form: showing it, saving it, and meeting someone else's change."""

from typing import TYPE_CHECKING, Any

from django.core import signing
from django.core.exceptions import BadRequest
from django.db import transaction
from django.http import HttpRequest, QueryDict

from folio_storage.records import exact_json, types
from folio_storage.records.errors import Refused, VersionConflict
from folio_storage.records.layout import Document
from folio_storage.records.paths import with_value
from folio_storage.staff.differences import Difference, differences
from folio_storage.staff.forms import RecordForm, editable_fields, field_value
from folio_storage.staff.wording import in_words

if TYPE_CHECKING:
    from folio_storage.staff.pages import RecordAdmin

SALT = "folio_storage.staff.editing"


class Edit:
    """The form carries the record as it was when opened, which tells what was typed from what others changed."""

    def __init__(self, pages: "RecordAdmin", request: HttpRequest, record: Any, *, read_only: bool) -> None:
        self.pages, self.request, self.record, self.read_only = pages, request, record, read_only
        self.shape = pages.form_shape(request, record)
        self.sections = pages.get_sections(request, record)
        self.conflict: list[Difference] | None = None
        if request.method == "POST" and record:
            self.version, self.opened = self._as_opened()
        else:
            self.version, self.opened = (record.version, pages.resource.document(record)) if record else (None, {})
        self.form = self._form(self.opened or self._blank(), request.POST if request.method == "POST" else None)

    @property
    def receipt(self) -> str:
        return signing.dumps(exact_json.dumps([self.version, self.opened]), salt=SALT, compress=True)

    def save(self) -> Any:
        """The saved record, or None if the form must be shown again."""
        if not self.form.is_valid():
            return None
        if self.record and not self.form.cleaned_data:
            return self.record
        try:
            with transaction.atomic():
                document = self.pages.resource.in_its_generation(self.form.applied_to(self.form.document))
                return self.pages.save_document(self.request, document, self.opened, self.version)
        except VersionConflict:
            self._meet_conflict()
        except Refused as refusal:
            self.form.show_refusal(refusal)
        return None

    def _meet_conflict(self) -> None:
        self.record = self.pages.find(self.request, str(self.record.id))
        current, typed = self.pages.resource.document(self.record), self.form.cleaned_data
        self.conflict = differences(self.request, self.shape, self.opened, current)
        kinds = editable_fields(self.shape)
        for difference in self.conflict:
            if difference.path in typed:
                difference.yours = in_words(self.request, kinds[difference.path], typed[difference.path])
        self.version, self.opened = self.record.version, current
        self.form = self._form(self.form.applied_to(current))

    def _form(self, document: Document, data: QueryDict | None = None) -> RecordForm:
        paths = [path for section in self.sections for path in section.paths]
        fixed = paths if self.read_only else self.pages.fixed_paths(self.request, self.record)
        form = RecordForm(self.request, self.shape, paths, document, data, fixed=fixed)
        for path in form.fields.keys() & self.pages.help_texts:
            form.fields[path].help_text = self.pages.help_texts[path]
        return form

    def _blank(self) -> Document:
        """Defaults, and any parent that the link to this page named."""
        document = self.pages.blank_document(self.request)
        for path, kind in editable_fields(self.shape).items():
            if isinstance(kind, types.Uuid) and types.is_uuid(given := self.request.GET.get(path, "")):
                document = with_value(document, path, given)
            elif kind.default and path.rpartition(".")[0] in ("", *document):
                document = with_value(document, path, field_value(self.shape, document, path) or kind.default)
        return document

    def _as_opened(self) -> Any:
        try:
            version, document = exact_json.loads(signing.loads(self.request.POST.get("_opened", ""), salt=SALT))
        except signing.BadSignature:
            raise BadRequest("This form was not made here.") from None
        if document.get("id") != str(self.record.id):
            raise BadRequest("This form belongs to another record.")
        return version, document
