from django.contrib import admin

from folio_storage.directory.models import Name
from folio_storage.staff.pages import RecordAdmin


@admin.register(Name)
class NameAdmin(RecordAdmin[Name]):
    menu = ("Lists", "contacts")
    introduction = "Vendors, locations, funds and other things that records point to."
    columns = ("name", "kind", "retired")
    filters = ("kind", "retired")
    search_fields = ("name",)
    sort = "name"
    help_texts = {"retired": "It stays on the records that have it, and is not offered for others."}
