"""The pages of acquisitions units and their members."""

from collections.abc import Mapping

from django.contrib import admin
from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef
from django.http import HttpRequest

from acquisitions.models import Membership, Unit
from folio_storage.accounts.admin import UserAdmin
from folio_storage.records.actor import Operation
from folio_storage.records.workflow.hooks import workflow_of
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import Button, Panel, Section, link, page_url
from folio_storage.staff.records.record_admin import RecordAdmin

ACTS = {"protect_read": "see", "protect_create": "create", "protect_update": "change", "protect_delete": "delete"}

UserAdmin.unit_names = ArraySubquery(
    Membership.objects.filter(user_id=OuterRef("id"), acquisitions_unit__is_deleted=False).values(
        "acquisitions_unit__name"
    )
)


@admin.register(Unit)
class UnitAdmin(RecordAdmin[Unit]):
    menu = ("People", "groups")
    introduction = "A unit keeps its orders, and all that hangs on them, to its members."
    columns = ("name", "protectRead", "protectCreate", "protectUpdate", "protectDelete", "isDeleted")
    filters = ("isDeleted", "protectRead")
    search_fields = ("name", "description")
    sort = "name"
    sections = (
        Section("Unit", "name description isDeleted"),
        Section(
            "What it keeps to its members",
            "protectRead protectCreate protectUpdate protectDelete",
            "This covers the unit's orders with their lines, titles, pieces and e-resources. "
            "A record in several units follows the least strict. Superusers can always do everything.",
        ),
    )
    help_texts = {
        "isDeleted": "A retired unit protects nothing.",
        "protectRead": "For everyone else, its records are missing from every list, search and export.",
        "protectCreate": "Nobody else can put an order in this unit, or add lines and pieces to one.",
        "protectUpdate": "Nobody else can edit, open, close, receive or claim.",
        "protectDelete": "Nobody else can delete its records.",
    }

    def get_help_texts(self, request: HttpRequest, record: Unit | None) -> Mapping[str, str]:
        effect = workflow_of(self.resource).effect_of_retiring(record, actor_of(request)) if record else ""
        return {**self.help_texts, "isDeleted": f"{effect}."} if effect else self.help_texts

    def panels(self, request: HttpRequest, record: Unit) -> list[Panel]:
        actor = actor_of(request)
        if not actor.may(Operation.READ, Membership):
            return []
        members = list(record.memberships.all())
        people = names_of(request, "person", [member.user_id for member in members])
        members.sort(key=lambda member: people[str(member.user_id)].casefold())
        may_remove = actor.may(Operation.DELETE, Membership)
        rows = [
            [link(member, people[str(member.user_id)]), link(member, "Remove", "delete") if may_remove else ""]
            for member in members
        ]
        add = Button("Add a member", page_url(Membership, "add", acquisitionsUnitId=record.id))
        kept = [act for flag, act in ACTS.items() if getattr(record, flag) and not record.is_deleted]
        summary = "This unit keeps nothing to its members."
        if kept:
            acts = " or".join(", ".join(kept).rsplit(",", 1))
            summary = f"Only members can {acts} its records."
        buttons = [add] if actor.may(Operation.CREATE, Membership) else []
        return [Panel("Members", ["Person", "Membership"], rows, "None yet.", buttons, summary)]


@admin.register(Membership)
class MembershipAdmin(RecordAdmin[Membership]):
    menu = ("People", "group_add")
    columns = ("userId", "acquisitionsUnitId")
    filters = ("userId", "acquisitionsUnitId")
    search_fields = ("userId", "acquisitionsUnitId")

    def owner_of(self, record: Membership) -> Unit:
        return record.acquisitions_unit
