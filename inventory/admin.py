"""The pages of locations, material types and relationship types."""

from django.contrib import admin

from folio_storage.staff.parts import Section
from folio_storage.staff.records.record_admin import ListedAdmin, RecordAdmin
from inventory.models import InstanceRelationshipType, Location, MaterialType


@admin.register(InstanceRelationshipType)
class InstanceRelationshipTypeAdmin(RecordAdmin[InstanceRelationshipType]):
    menu = ("Used by FOLIO", "account_tree")
    columns = ("name", "metadata.updatedDate: Changed")
    filters = ("metadata.updatedDate: Changed",)
    search_fields = ("name",)
    sort = "name"


@admin.register(Location)
class LocationAdmin(ListedAdmin[Location]):
    menu = ("Lists", "shelves")
    columns = ("name", "code", "isActive")
    filters = ("isActive",)
    sections = (
        Section("Location", "name code isActive description"),
        Section("More", "discoveryDisplayName otherProperties", folded=True),
    )


@admin.register(MaterialType)
class MaterialTypeAdmin(ListedAdmin[MaterialType]):
    menu = ("Lists", "category")
    columns = ("name", "retired")
    filters = ("retired",)
    search_fields = ("name",)
    sections = (Section("Material type", "name retired"), Section("More", "source otherProperties", folded=True))
