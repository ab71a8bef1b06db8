"""The pages of acquisition methods."""

from django.contrib import admin

from acquisitions.models import AcquisitionMethod
from folio_storage.staff.records.record_admin import RecordAdmin


@admin.register(AcquisitionMethod)
class AcquisitionMethodAdmin(RecordAdmin[AcquisitionMethod]):
    menu = ("Lists", "shopping_bag")
    columns = ("value", "source", "deprecated")
    filters = ("source", "deprecated")
    search_fields = ("value",)
    sort = "value"
