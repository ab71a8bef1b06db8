"""A line's page: its form, panels and buttons."""

from collections.abc import Mapping
from copy import deepcopy

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Draft, Work
from folio_storage.staff.base import Views
from folio_storage.staff.forms.field_types import CarriedText, Percentage, Rate, SuggestedText, reshaped
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Button, Panel, Section, When, page_url
from orders.admin.base import (
    PIECE_COLUMNS,
    CloseForm,
    decimal_mark_for,
    receive_buttons,
    received_pieces_note,
    reporting,
)
from orders.admin.lines import line_layout, number_advice
from orders.admin.lines.line_list import LineList
from orders.admin.lines.line_money import ANY_RATE, RATE, LineMoney, money_of
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, RoutingList, Title
from orders.resources import chain
from orders.workflow import statuses
from orders.workflow.claiming.due_dates import DELIVERY_DAYS
from orders.workflow.lines import defaults, prices, vendor_terms
from orders.workflow.ordering import cancellations, new_lines
from orders.workflow.work_lists import ONLINE_FORMATS


@admin.register(PoLine)
class LineAdmin(LineList):
    menu = ("Ordering", "list_alt")
    status_field = "receipt_status"
    enter_moves_on = True
    progress_paths = ("receiptStatus", "paymentStatus", "receiptDate")
    deletion_note = "A line's titles, pieces and e-resource are deleted with it."
    help_texts = {
        "cost.poLineEstimatedPrice": "Worked out when you save.",
        "claimingActive": f"With no expected date, it is expected {DELIVERY_DAYS} days after the order date.",
        "checkinItems": "For serials: opening the order then expects no pieces.",
    }

    def form_shape(self, request: HttpRequest, record: PoLine | None) -> types.Object:
        shape = line_layout.short_shape(super().form_shape(request, record), record)
        shape = reshaped(shape, RATE, lambda kind: Rate(label=kind.label))
        if request.POST.get("cost.discountType") != "amount":
            shape = reshaped(shape, defaults.DISCOUNT, lambda kind: Percentage(label=kind.label))
        if accounts := _terms_shown(request, record).accounts:
            shape = reshaped(shape, defaults.ACCOUNT, lambda _: SuggestedText(suggestions=accounts))
        return reshaped(shape, "fundDistribution.code", lambda _: CarriedText()) if runs_alone() else shape

    def get_help_texts(self, request: HttpRequest, record: PoLine | None) -> Mapping[str, str]:
        terms = _terms_shown(request, record)
        money = _money_shown(request, record)
        texts = {**self.help_texts, RATE: money.rate_help if money else ANY_RATE}
        if terms.delivery_days is not None:
            wait = "1 day" if terms.delivery_days == 1 else f"{terms.delivery_days} days"
            texts["physical.expectedReceiptDate"] = f"If empty, {wait} after the order is opened."
            del texts["claimingActive"]
        if terms.discount:
            texts[defaults.DISCOUNT] = f"The vendor gives {vendor_terms.percent(terms.discount)}."
        if len(terms.accounts) > 1:
            texts[defaults.ACCOUNT] = f"The vendor has {', '.join(terms.accounts)}."
        if runs_alone() and not _order_shown(request, record):
            texts[defaults.CURRENCY] = texts[defaults.DISCOUNT] = "Left as it is, it follows the order's vendor."
        shown = self.resource.document(record) if record else self.blank_document(request)
        return texts | line_layout.price_help(shown["cost"], is_settled=bool(_order_shown(request, record)))

    def get_sections(self, request: HttpRequest, record: PoLine | None) -> list[Section]:
        return line_layout.sections(record, _order_shown(request, record), _money_shown(request, record))

    def get_shown_when(self, request: HttpRequest, record: PoLine | None) -> Mapping[str, When]:
        return line_layout.conditions(record)

    def adding_title(self, request: HttpRequest) -> str:
        order = _order_shown(request, None)
        return f"Add a line to order {order}" if order else super().adding_title(request)

    def page_after_adding(self, request: HttpRequest, record: PoLine) -> str:
        if "_addanother" in request.POST:
            return page_url(PoLine, "add", purchaseOrderId=record.purchase_order_id, after=record.id)
        return super().page_after_adding(request, record)

    def fixed_paths(self, request: HttpRequest, record: PoLine | None) -> list[str]:
        return ["cost.poLineEstimatedPrice", *(["purchaseOrderId"] if record else [])]

    def blank_document(self, request: HttpRequest) -> Document:
        return deepcopy(actor_of(request).memo.of(self._new_line, request))

    def _new_line(self, request: HttpRequest) -> Document:
        after = request.GET.get("after", "")
        last = self.get_queryset(request).filter(id=after).first() if types.is_uuid(after) else None
        return new_lines.form_document(_order_shown(request, None), last, _looking(request))

    def decimal_mark(self, request: HttpRequest) -> str:
        return decimal_mark_for(request.POST.get("cost.currency", ""))

    def save_document(self, request: HttpRequest, document: Document, before: Document, version: int | None) -> PoLine:
        line = super().save_document(request, document, before, version) if before else self._add(request, document)
        typed = "".join(
            text for name, text in request.POST.items() if name.startswith("cost.") and isinstance(text, str)
        )
        currency = line.cost["currency"]
        for sign in "$€£¥":
            if sign in typed and not prices.fits_sign(currency, sign):
                messages.warning(request, f"You typed {sign}, but the line is in {currency}. Check its currency.")
        for advice in number_advice.about_saved(request, line, before):
            messages.warning(request, advice)
        return line

    def _add(self, request: HttpRequest, document: Document) -> PoLine:
        """Saves a new line. The form showed what it starts from, so what is empty now was cleared."""
        shown = _order_shown(request, None)
        with work_of(request) as work:
            if not shown or str(shown.id) != document.get("purchaseOrderId"):
                document = new_lines.moved_to_its_order(document, self.blank_document(request), work)
            return steps.save_document(self.resource, Draft(document, {}, defaults.PATHS), None, work)

    def get_deletion_note(self, request: HttpRequest, records: list[PoLine]) -> str:
        return f"{self.deletion_note} {received_pieces_note(request, records)}".strip()

    def owner_of(self, record: PoLine) -> PurchaseOrder:
        return record.purchase_order

    def panels(self, request: HttpRequest, record: PoLine) -> list[Panel]:
        titles = self.related_panel(request, Title, ("title", "publisher", "expectedReceiptDate"), po_line_id=record.id)
        pieces = self.related_panel(request, Piece, PIECE_COLUMNS, "sequenceNumber", po_line_id=record.id)
        access = ("record: Access", "access_provider", "license", "activated", "expected_activation", "user_limit")
        eresources = self.related_panel(request, Eresource, access, po_line_id=record.id)
        routing = self.related_panel(request, RoutingList, ("name", "userIds"), po_line_id=record.id)
        is_online = record.order_format in ONLINE_FORMATS
        return [
            *self._cancellation_panel(record),
            *(titles if record.is_package else []),
            *pieces,
            *(panel for panel in eresources if panel.rows or is_online),
            *(panel for panel in routing if panel.rows or record.checkin_items),
        ]

    def buttons(self, request: HttpRequest, record: PoLine) -> list[Button]:
        actor = actor_of(request)
        buttons = []
        if actor.may(Operation.READ, PurchaseOrder):
            buttons.append(Button(f"Order {record.purchase_order}", page_url(record.purchase_order)))
        title = None if record.is_package else chain.titles.readable(actor).filter(po_line=record).first()
        if self._may_cancel(request, record) and cancellations.can_cancel(record):
            buttons.append(Button("Cancel line", page_url(record, "cancel")))
        if self._may_cancel(request, record) and cancellations.can_reinstate(record):
            buttons.append(Button("Reinstate line", page_url(record, "reinstate"), posts=True))
        return receive_buttons(request, None if statuses.is_cancelled(record) else title) + buttons

    def own_views(self) -> Views:
        return {
            "number-advice/": self.number_advice_view,
            "<str:object_id>/cancel/": self.cancel_view,
            "<str:object_id>/reinstate/": require_POST(self.reinstate_view),
        }

    def number_advice_view(self, request: HttpRequest) -> HttpResponse:
        if not (self.has_add_permission(request) or self.has_view_or_change_permission(request)):
            raise PermissionDenied
        return HttpResponse(number_advice.about_typed(request))

    def cancel_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        line = self._to_cancel(request, object_id)
        form = CloseForm(request.POST or None, label_suffix="")
        if not form.is_valid():
            effect = (
                "It leaves the printed letter and every work list. Only what has come stays in the order's total. "
                "You can reinstate it later."
            )
            context = {"form": form, "effect": effect, "step": "Cancel line", "back": page_url(line)}
            return self.page(request, "orders/ordering/close.html", f"Cancel {line}", original=line, **context)
        with reporting(request, "The line was not cancelled") as work:
            cancellations.line_cancel(line.id, form.cleaned_data["reason"].reason, form.cleaned_data["note"], work)
            messages.success(request, "The line is cancelled.")
        return redirect(page_url(line))

    def reinstate_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        line = self._to_cancel(request, object_id)
        with reporting(request, "The line was not reinstated") as work:
            cancellations.line_reinstate(line.id, work)
            messages.success(request, "The line is no longer cancelled.")
        return redirect(page_url(line))

    def _cancellation_panel(self, line: PoLine) -> list[Panel]:
        reasons = cancellations.reasons_for([line]).values()
        return [Panel("This line is cancelled", [], [], reason, tone="warning") for reason in reasons]

    def _may_cancel(self, request: HttpRequest, line: PoLine) -> bool:
        return runs_alone() and self.may(request, Operation.UPDATE, line)

    def _to_cancel(self, request: HttpRequest, object_id: str) -> PoLine:
        line = self.find(request, object_id)
        if not self._may_cancel(request, line):
            raise PermissionDenied
        return line


def _looking(request: HttpRequest) -> Work:
    """Returns a `Work` for what the form shows. It saves nothing, and looks each thing up once in a request."""
    actor = actor_of(request)
    return Work(actor, memo=actor.memo)


def _order_shown(request: HttpRequest, line: PoLine | None) -> PurchaseOrder | None:
    """Returns the line's order, or the one that the link to a new line's form named."""
    return line.purchase_order if line else actor_of(request).memo.of(_linked_order, request)


def _linked_order(request: HttpRequest) -> PurchaseOrder | None:
    return defaults.order_named(request.GET.get("purchaseOrderId"), _looking(request))


def _terms_shown(request: HttpRequest, line: PoLine | None) -> vendor_terms.Terms:
    order = _order_shown(request, line) if runs_alone() else None
    return vendor_terms.terms_for(order, _looking(request)) if order else vendor_terms.Terms()


def _money_shown(request: HttpRequest, line: PoLine | None) -> LineMoney | None:
    return actor_of(request).memo.of(money_of, line, _order_shown(request, line)) if runs_alone() else None
