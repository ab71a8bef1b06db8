from django.contrib import admin

from folio_storage.staff.pages import RecordAdmin
from inventory.models import InstanceRelationshipType


@admin.register(InstanceRelationshipType)
class InstanceRelationshipTypeAdmin(RecordAdmin[InstanceRelationshipType]):
    menu = ("Used by FOLIO", "account_tree")
    columns = ("name", "metadata.updatedDate: Changed")
    filters = ("metadata.updatedDate: Changed",)
    search_fields = ("name",)
    sort = "name"
