from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest

from folio_storage.records import days
from folio_storage.staff.names import actor_of
from folio_storage.staff.pages import RecordAdmin
from folio_storage.staff.parts import Button, Section, Shortlist, page_url
from orders.admin.shared import ACTIVATION_NOTICE_DAYS
from orders.models import Eresource
from orders.resources import chain


@admin.register(Eresource)
class EresourceAdmin(RecordAdmin[Eresource]):
    menu = ("Ordering", "language")
    columns = ("po_line_id", "access_provider", "license", "activated", "trial", "expected_activation", "user_limit")
    filters = ("activated", "trial", "access_provider", "license", "expected_activation")
    search_fields = ("po_line_id", "access_provider", "license")
    search_help_text = "Title, provider, licence or CQL"
    sort = "expected_activation"
    sections = (
        Section(
            "",
            "po_line_id access_provider license user_limit expected_activation activation_due activated "
            "trial create_inventory",
        ),
    )

    def shortlists(self) -> list[Shortlist]:
        is_due = ~Q(activated=True) & days.before("expected_activation", days.from_today(ACTIVATION_NOTICE_DAYS + 1))
        return [Shortlist("activations", "Activations due", is_due), Shortlist("trials", "Trials", Q(trial=True))]

    def buttons(self, request: HttpRequest, record: Eresource) -> list[Button]:
        line = (
            chain.lines.readable(actor_of(request)).filter(id=record.po_line_id).first() if record.po_line_id else None
        )
        return [Button("Order line", page_url(line))] if line else []
