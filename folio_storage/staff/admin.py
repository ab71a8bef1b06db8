"""The pages of the directory's names."""

from dataclasses import replace

from django.contrib import admin
from django.http import HttpRequest

from folio_storage.directory.kinds import kinds_with_records
from folio_storage.directory.models import Name
from folio_storage.records.schema import types
from folio_storage.staff.forms.field_types import reshaped
from folio_storage.staff.records.record_admin import RETIRED, RecordAdmin


@admin.register(Name)
class NameAdmin(RecordAdmin[Name]):
    menu = ("Lists", "contacts")
    introduction = "Licences, addresses and the other things that are only a name here."
    columns = ("name", "kind", "retired")
    filters = ("kind", "retired")
    search_fields = ("name",)
    sort = "name"
    help_texts = {"retired": RETIRED}

    def form_shape(self, request: HttpRequest, record: Name | None) -> types.Object:
        kinds = tuple(kind for kind in Name.Kind.values if kind not in kinds_with_records())
        return reshaped(super().form_shape(request, record), "kind", lambda choice: replace(choice, choices=kinds))
