"""What the pages of orders, lines, titles and pieces have in common."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse

from folio_storage.cql.search import Search
from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.database.expressions import condition
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Refused, Unseen, VersionConflict
from folio_storage.records.read.relations import steps_along
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.workflow.hooks import Work
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Button, page_url
from folio_storage.staff.records.record_admin import RecordAdmin
from folio_storage.staff.search_box import is_cql, search_box
from folio_storage.staff.wording import refusal_in_words
from orders.models import Piece, PoLine, PurchaseOrder, ReasonForClosure, Title
from orders.models.titles import PRODUCT_NUMBERS
from orders.workflow.lines import prices

PIECE_COLUMNS = ("record: Piece", "receivingStatus", "receiptDate", "receivedDate", "barcode", "locationId")
OF_THE_LINE = ("poLine.keyword", "poLine.customText")
OF_THE_ORDER = ("purchaseOrder.vendor", "purchaseOrder.customText")
ALSO_SEARCHED: dict[type, tuple[str, ...]] = {
    PurchaseOrder: ("poNumber==*", "customText", *OF_THE_LINE),
    PoLine: ("customText", *OF_THE_ORDER),
    Title: (*OF_THE_LINE, *OF_THE_ORDER),
    Piece: (*OF_THE_LINE, *OF_THE_ORDER),
}
WITHIN_KEYWORD = ("poLine.titleOrPackage", "poLine.poLineNumber==")


class ChainAdmin(RecordAdmin[R]):
    """Pages whose search also finds an ISBN or ISSN in any spelling, an author, a vendor and custom text."""

    path_to_titles = ""

    def searched(self, search: Search, records: QuerySet[R], text: str) -> QuerySet[R]:
        if (numbers := spellings_of(text)) and not is_cql(search, text):
            # Asked apart, since in a join PostgreSQL expects many titles, and reads them all.
            titles = Title.objects.filter(condition("{} && {}::text[]", PRODUCT_NUMBERS, numbers))
            title_ids = [str(title_id) for title_id in titles.values_list("id", flat=True)]
            has_number = condition("{} = ANY({}::uuid[])", F("id"), title_ids)
            found = records.filter(search.through(steps_along(self.model, self.path_to_titles), has_number))
            if found.exists():
                return found
        fields = dict.fromkeys((*self.search_fields, *ALSO_SEARCHED.get(self.model, ())))
        return search_box(search, records, text, [name for name in fields if name not in WITHIN_KEYWORD])


class CloseForm(forms.Form):
    """Why an order is closed, or a line cancelled."""

    reason = forms.ModelChoiceField(ReasonForClosure.objects.order_by("reason"), empty_label="")
    note = forms.CharField(required=False)


def may_receive(request: HttpRequest) -> bool:
    return runs_alone() and actor_of(request).may(Operation.UPDATE, Piece)


def receive_buttons(request: HttpRequest, title: Title | None) -> list[Button]:
    if title is None or not may_receive(request):
        return []
    return [Button("Receive", page_url(Piece, "receive", title=title.id), primary=True)]


def received_pieces_note(request: HttpRequest, lines: Iterable[PoLine]) -> str:
    """What to say before these lines are deleted, if anything has come on them."""
    pieces = resource_for(Piece).readable(actor_of(request))
    count = pieces.filter(po_line__in=lines, receiving_status=Piece.Status.RECEIVED).count()
    return f"{count} of those pieces {'has' if count == 1 else 'have'} been received." if count else ""


def decimal_mark_for(currency: str) -> str:
    """Returns “.” for a currency with three decimals, where 12.345 cannot mean thousands as it can in euros."""
    return "." if prices.decimals_of(currency) >= 3 else ""


@contextlib.contextmanager
def reporting(request: HttpRequest, failure: str, about: Resource[Any] | None = None) -> Iterator[Work]:
    """Runs a step whole, or else tells of its refusal in a message that starts with `failure`."""
    try:
        with work_of(request) as work:
            yield work
    except Unseen:
        raise  # For the page to ask.
    except VersionConflict:
        messages.error(request, f"{failure}: someone else changed it just now. Please try again.")
    except Refused as refusal:
        messages.error(request, f"{failure}: {refusal_in_words(refusal, about) if about else refusal}.")


def overspending_page(
    order_admin: ResourceAdmin[PurchaseOrder], request: HttpRequest, order: PurchaseOrder, unseen: Unseen, step: str
) -> HttpResponse:
    """Asks whether to overspend, and then sends the same form again. `step` is a verb, such as Open."""
    title = f"{step} order {order}, and overspend?"
    context = {"cautions": unseen.faults, "go_on": f"{step} it anyway", "back": page_url(order), "original": order}
    return order_admin.page(request, "staff/confirm.html", title, **context)
