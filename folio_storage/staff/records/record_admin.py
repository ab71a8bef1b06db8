"""The base classes of every resource's pages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.http import HttpRequest

from folio_storage.records.changes import R
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.imports.import_page import ImportPage
from folio_storage.staff.lists.list_page import ListPage
from folio_storage.staff.records.delete_page import DeletePage
from folio_storage.staff.records.history_page import HistoryPages
from folio_storage.staff.records.merge_page import MergePage
from folio_storage.staff.records.record_page import FormPage
from folio_storage.staff.records.related_panels import RelatedPanels

RETIRED = "It stays on the records that have it, and is not offered for others."


class RecordAdmin(ListPage[R], FormPage[R], RelatedPanels[R], DeletePage[R], HistoryPages[R], ImportPage[R]):
    """All the standard pages. Each base is one of them, and has the options and hooks that shape it."""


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
