"""The pages of vendors, funds and the other records that orders know by name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.http import HttpRequest

from folio_storage.records.changes import R
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.merging import MergePage
from folio_storage.staff.pages import RecordAdmin

RETIRED = "It stays on the records that have it, and is not offered for others."


class ListedAdmin(MergePage[R], RecordAdmin[R]):
    search_fields: Sequence[str] = ("name", "code")
    search_help_text = "Name, code or CQL"
    sort = "name"

    def form_shape(self, request: HttpRequest, record: R | None) -> types.Object:
        shape = super().form_shape(request, record)
        return replace(shape, required=tuple(name for name in shape.required if name != "code"))

    def blank_document(self, request: HttpRequest) -> Document:
        return dict(self.resource.when_new)

    def get_help_texts(self, request: HttpRequest, record: R | None) -> Mapping[str, str]:
        return {"code": "Leave it empty to have one made from the name.", "retired": RETIRED, **self.help_texts}
