"""The pages of pieces, which also lead to the desk and to Claims."""

from collections.abc import Callable, Sequence
from functools import partial
from uuid import UUID

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize
from django.template.response import TemplateResponse
from django.utils.html import format_html

from folio_storage.cql.search import Search
from folio_storage.gateway import runs_alone
from folio_storage.records.errors import Unseen
from folio_storage.records.schema.documents import Document
from folio_storage.staff.base import Views
from folio_storage.staff.forms.submissions import commits_as_it_goes
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, MenuLink, Section, Shortlist, page_url
from folio_storage.staff.wording import badge
from orders.admin.base import ChainAdmin, may_receive
from orders.admin.claiming import claims_page
from orders.admin.receiving import desk, routing_slips
from orders.models import Piece
from orders.services.pieces import pieces_find_titles
from orders.workflow import work_lists
from orders.workflow.claiming import due_dates
from orders.workflow.claiming.claims import Lateness, lateness_of
from orders.workflow.receiving import receipts

Status = Piece.Status


@admin.register(Piece)
class PieceAdmin(ChainAdmin[Piece]):
    menu = ("Receiving", "inventory_2")
    columns = (
        "record: Piece",
        "titles.title",
        "poLine.poLineNumber",
        "receivingStatus",
        "receiptDate",
        "receivedDate",
        "barcode",
    )
    filters = ("receivingStatus", "format", "locationId", "receiptDate", "receivedDate")
    search_fields = ("barcode==", "titles.title", "titles.poLineNumber==", "purchaseOrder.poNumber==", "displaySummary")
    search_help_text = "Barcode, title, author, vendor, order number, ISBN or CQL"
    path_to_titles = "title"
    sort = "-metadata.updatedDate"
    status_field = "receiving_status"
    deletion_note = (
        "An open line has a piece for each copy, so an expected one takes the place of any that it would lack. "
        "To expect fewer, lower the line's quantity or mark the piece unreceivable."
    )
    sections = (
        Section("Piece", "titleId format receivingStatus enumeration chronology copyNumber displaySummary supplement"),
        Section("Receiving", "receiptDate receivedDate barcode locationId callNumber accessionNumber comment"),
        Section(
            "More",
            "poLineId sequenceNumber claimingInterval displayOnHolding displayToPublic discoverySuppress "
            "isBound internalNote externalNote",
            folded=True,
        ),
    )
    v3_1_sections = (
        Section(
            "Piece",
            "caption poLineId format receivingStatus receivedDate locationId supplement comment",
            "This piece is in FOLIO's older form, which has no title, barcode or claims.",
        ),
    )

    def own_views(self) -> Views:
        routes = {"receive/": desk.desk_page, "slip/": routing_slips.slip_page, "claims/": claims_page.claims_page}
        routes |= {"letter/": claims_page.letter_page, "send/": claims_page.send_claim_page}
        views: Views = {route: partial(_as_task, partial(page, self)) for route, page in routes.items()}
        return views | {"send/": commits_as_it_goes(views["send/"])}

    def searched(self, search: Search, records: QuerySet[Piece], text: str) -> QuerySet[Piece]:
        """Searches, and puts the results title by title. Without a search, so are pieces changed together."""
        found = super().searched(search, records, text)
        order = records.query.order_by
        if not order or found.query.order_by != order:  # The query has a `sortBy`.
            return found
        if text.strip():
            return found.order_by("title__title", "title_id", *receipts.IN_SEQUENCE)
        return found.order_by(order[0], "title_id", *receipts.IN_SEQUENCE)

    def task_links(self, request: HttpRequest) -> list[MenuLink]:
        desk_link = MenuLink("Receiving desk", "barcode_scanner", page_url(Piece, "receive"))
        claims_link = MenuLink("Claims", "outgoing_mail", page_url(Piece, "claims"))
        return [desk_link, claims_link] if may_receive(request) else []

    def shortlists(self) -> list[Shortlist]:
        return [
            Shortlist("late", "Late", due_dates.overdue()),
            Shortlist("week", "Expected this week", work_lists.expected_this_week()),
            Shortlist("claimed", "Claimed", work_lists.claimed()),
        ]

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[Piece]) -> dict[UUID, str] | None:
        if column != "receivingStatus":
            return None
        lateness = lateness_of(records)
        return {piece.id: _status_cell(piece, lateness[piece.id]) for piece in records if piece.id in lateness}

    def get_sections(self, request: HttpRequest, record: Piece | None) -> Sequence[Section]:
        return self.v3_1_sections if record and record.title_id is None else self.sections

    def fixed_paths(self, request: HttpRequest, record: Piece | None) -> list[str]:
        return [] if runs_alone() else ["receivingStatus", "receivedDate"]

    def blank_document(self, request: HttpRequest) -> Document:
        document = {"format": Piece.Format.PHYSICAL.value, "isBound": False, "poLineId": request.GET.get("poLineId")}
        pieces_find_titles([document], actor_of(request))
        return {name: document[name] for name in ("format", "titleId") if name in document}

    def buttons(self, request: HttpRequest, record: Piece) -> list[Button]:
        if record.title_id and may_receive(request):
            return [Button("Receiving desk", page_url(Piece, "receive", title=record.title_id))]
        return []

    def bulk_actions(self, request: HttpRequest) -> dict[str, str]:
        receipts = {"receive": "Receive", "unreceive": "Unreceive", "write_off": "Mark unreceivable"}
        return (receipts if may_receive(request) else {}) | super().bulk_actions(request)

    def receive(self, request: HttpRequest, pieces: list[Piece]) -> HttpResponse | None:
        try:
            desk.set_status(request, pieces, Status.RECEIVED)
        except Unseen as unseen:
            return desk.caution_page(self, request, unseen)
        return None

    def unreceive(self, request: HttpRequest, pieces: list[Piece]) -> None:
        desk.set_status(request, pieces, Status.EXPECTED)

    def write_off(self, request: HttpRequest, pieces: list[Piece]) -> None:
        desk.set_status(request, pieces, Status.UNRECEIVABLE)


def _as_task(page: Callable[[HttpRequest], HttpResponse], request: HttpRequest) -> HttpResponse:
    """Shows a page without `opts`, so that the top bar has its own title, and not “Pieces”."""
    response = page(request)
    if isinstance(response, TemplateResponse) and response.context_data:
        response.context_data["opts"] = None
    return response


def _status_cell(piece: Piece, lateness: Lateness) -> str:
    facts = []
    if lateness.days_overdue:
        facts.append(f"{lateness.days_overdue:,} day{pluralize(lateness.days_overdue)} overdue")
    if lateness.claims:
        claims = "claimed once, on" if lateness.claims == 1 else f"{lateness.claims} claims, the last on"
        facts.append(f"{claims} {lateness.last_claim}")
    status = badge(Status.LATE if lateness.is_overdue else piece.receiving_status)
    return format_html('{} <span class="folio-aside">{}</span>', status, "; ".join(facts)) if facts else status
