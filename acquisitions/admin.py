from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from acquisitions.models import AcquisitionMethod, Membership, Unit
from folio_storage.staff.names import names_of
from folio_storage.staff.pages import RecordAdmin
from folio_storage.staff.parts import Button, Panel, link, page_url


@admin.register(Unit)
class UnitAdmin(RecordAdmin):
    list_display = ("name", "protect_read", "protect_create", "protect_update", "protect_delete", "is_deleted")
    list_filter = ("is_deleted", "protect_read")
    search_fields = ("name", "description")
    ordering = ("name",)

    def panels(self, request: HttpRequest, record: Any) -> list[Panel]:
        if not request.user.has_perm("acquisitions.view_membership"):
            return []
        members = list(record.memberships.all())
        people = names_of(request, "person", [member.user_id for member in members])
        rows = [[link(member, people.get(str(member.user_id), member.user_id))] for member in members]
        add = Button("Add a member", page_url(Membership, "add", acquisitionsUnitId=record.id))
        return [Panel("Members", ["Person"], rows, "This unit has no members yet.", [add])]


@admin.register(Membership)
class MembershipAdmin(RecordAdmin):
    list_display = ("user_id", "acquisitions_unit")
    list_filter = ("acquisitions_unit",)
    search_fields = ("userId==", "acquisitionsUnitId==")


@admin.register(AcquisitionMethod)
class AcquisitionMethodAdmin(RecordAdmin):
    list_display = ("value", "source", "deprecated")
    list_filter = ("source",)
    search_fields = ("value",)
    ordering = ("value",)
