from django.contrib import admin

from folio_storage.staff.pages import RecordAdmin
from inventory.models import InstanceRelationshipType


@admin.register(InstanceRelationshipType)
class InstanceRelationshipTypeAdmin(RecordAdmin):
    list_display = ("name", "updated_date")
    list_filter = ("updated_date",)
    search_fields = ("name",)
    ordering = ("name",)
