"""The pages of e-resources, with the electronic lines that have none yet."""

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from folio_storage.records.actor import Operation
from folio_storage.staff.lists.columns import columns_for, table_rows
from folio_storage.staff.lists.list_page import Listing
from folio_storage.staff.lists.sort_order import in_order
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, Section, Shortlist, page_url
from folio_storage.staff.records.record_admin import RecordAdmin
from folio_storage.staff.records.related_panels import PANEL_ROWS
from orders.models import Eresource, PoLine
from orders.resources import chain
from orders.workflow import work_lists

LINE_COLUMNS = (
    "record: Order line",
    *(f"eresource.{name}" for name in ("accessProvider", "activated", "trial", "expectedActivation", "userLimit")),
)


def lines_standing_in(request: HttpRequest, shortlist: str) -> QuerySet[PoLine]:
    """The electronic lines that belong on that list, and have no e-resource to show there."""
    matches = {"activations": work_lists.lines_to_activate(), "trials": work_lists.lines_on_trial()}.get(shortlist, Q())
    actor = actor_of(request)
    lines = chain.lines.readable(actor).filter(matches, work_lists.lines_without_eresource())
    return lines if actor.may(Operation.READ, PoLine) else lines.none()


@admin.register(Eresource)
class EresourceAdmin(RecordAdmin[Eresource]):
    menu = ("Ordering", "language")
    introduction = "Each electronic line has one. A change to either reaches the other."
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
        return [
            Shortlist("activations", "Activations due", work_lists.activations_due()),
            Shortlist("trials", "Trials", work_lists.trials()),
        ]

    def list_panels(self, request: HttpRequest, listing: Listing[Eresource]) -> list[Panel]:
        if listing.text or listing.filters.cleaned_data or listing.filters.errors:
            return []
        key = listing.shortlist.key if listing.shortlist else ""
        standing_in = in_order(request, chain.lines, lines_standing_in(request, key), "poLineNumber")
        if not (lines := list(standing_in[: PANEL_ROWS + 1])):
            return []
        columns = columns_for(request, chain.lines, LINE_COLUMNS)
        rows = table_rows(request, lines[:PANEL_ROWS], columns)
        more = f"These are the first {PANEL_ROWS}." if len(lines) > PANEL_ROWS else ""
        title = "Electronic lines from other programs, which join the list when they are next saved"
        headings = [column.label for column in columns]
        return [Panel(title, headings, rows, "", summary=more)]

    def heading(self, request: HttpRequest, record: Eresource) -> str:
        line = _line_of(request, record)
        return f"{record}: {line}" if line else str(record)

    def buttons(self, request: HttpRequest, record: Eresource) -> list[Button]:
        line = _line_of(request, record)
        return [Button("Order line", page_url(line))] if line else []


def _line_of(request: HttpRequest, eresource: Eresource) -> PoLine | None:
    actor = actor_of(request)
    if not (eresource.po_line_id and actor.may(Operation.READ, PoLine)):
        return None
    return chain.lines.readable(actor).filter(id=eresource.po_line_id).first()
