from django.contrib import admin

from folio_storage.records import registry
from folio_storage.staff.pages import RecordAdmin
from orders.models import Eresource, Piece


@admin.register(Piece)
class PieceAdmin(RecordAdmin):
    list_display = ("__str__", "format", "receiving_status", "received_date")
    list_filter = ("receiving_status", "format")
    search_fields = ("caption", "comment", "poLineId==")


@admin.register(Eresource)
class EresourceAdmin(RecordAdmin):
    list_display = ("__str__", "activated", "trial", "expected_activation", "user_limit")
    list_filter = ("activated", "trial")
    search_fields = ("po_line_id==", "access_provider==", "license==")


for resource in registry.resources.values():
    if resource.model._meta.app_label == "orders" and not admin.site.is_registered(resource.model):
        admin.site.register(resource.model, RecordAdmin)
