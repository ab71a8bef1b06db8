from django.contrib import admin
from django.http import HttpRequest

from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Fault
from folio_storage.staff.listed import RETIRED
from folio_storage.staff.names import actor_of
from folio_storage.staff.pages import RecordAdmin
from folio_storage.staff.parts import Button, page_url


@admin.register(Name)
class NameAdmin(RecordAdmin[Name]):
    menu = ("Lists", "contacts")
    introduction = "What the ids on records are called. Vendors, funds and locations also have pages of their own."
    columns = ("name", "kind", "retired")
    filters = ("kind", "retired")
    search_fields = ("name",)
    sort = "name"
    help_texts = {"retired": RETIRED}

    def reasons_to_keep(self, records: list[Name], actor: Actor) -> list[Fault]:
        """A name takes its vendor or fund with it."""
        reasons = []
        for kind in {record.kind for record in records}:
            if resource := registry.referred_resource(kind):
                reasons += self.still_held(resource, [record.id for record in records if record.kind == kind], actor)
        return reasons + super().reasons_to_keep(records, actor)

    def buttons(self, request: HttpRequest, record: Name) -> list[Button]:
        resource = registry.referred_resource(record.kind)
        if not (resource and resource.permits(actor := actor_of(request), Operation.READ)):
            return []
        own = resource.readable(actor).filter(id=record.id)
        return [Button(f"Go to the {record.kind}", page_url(named), primary=True) for named in own]
