"""An order's page: its form and panels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write.references import uses_in_words
from folio_storage.staff.base import Views
from folio_storage.staff.imports.import_page import Purpose, import_view
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Panel, Section, page_url
from orders.admin.base import received_pieces_note
from orders.admin.ordering.order_list import OrderList
from orders.admin.ordering.order_panels import lines_panel, problems_panel
from orders.admin.ordering.order_steps import OrderSteps, close_as_complete
from orders.admin.ordering.send_order import dispatches_panel, send_status_panels, sending_shown
from orders.exchange.book_lists.sheet_kinds import book_list
from orders.models import PoLine, Prefix, PurchaseOrder, Suffix
from orders.workflow.ordering import life_cycle, order_templates

Status = PurchaseOrder.Status
AFFIXES: dict[str, type[Prefix | Suffix]] = {"poNumberPrefix": Prefix, "poNumberSuffix": Suffix}


@admin.register(PurchaseOrder)
class OrderAdmin(OrderSteps, OrderList):
    menu = ("Ordering", "receipt_long")
    status_field = "workflow_status"
    progress_paths = ("dateOrdered", "approved", "approvalDate", "approvedById", "manualPo", "closeReason.reason")
    record_template = "orders/ordering/order.html"
    help_texts = {"manualPo": "By post, by phone or on the vendor's site. It then counts as sent."}

    def get_help_texts(self, request: HttpRequest, record: PurchaseOrder | None) -> Mapping[str, str]:
        return self.help_texts | ({} if record else {"poNumber": "Leave it empty for the next number."})

    def form_shape(self, request: HttpRequest, record: PurchaseOrder | None) -> types.Object:
        shape = super().form_shape(request, record)
        if record:
            return shape
        offered = {
            path: types.Choice(
                model.objects.filter(deprecated=False).values_list("name", flat=True), label=shape.members[path].label
            )
            for path, model in AFFIXES.items()
        }
        return replace(shape, members=shape.members | offered)

    def get_sections(self, request: HttpRequest, record: PurchaseOrder | None) -> list[Section]:
        affixes = [] if record else [path for path, model in AFFIXES.items() if model.objects.exists()]
        is_closed = record and record.workflow_status == Status.CLOSED
        closing = ["closeReason.reason", "closeReason.note"] if is_closed else []
        renewal = "renewalDate interval reviewDate reviewPeriod isSubscription manualRenewal notes"
        order_type = record.order_type if record else self.blank_document(request)["orderType"]
        is_ongoing = order_type == PurchaseOrder.Type.ONGOING
        return [
            Section(
                "Order", ["vendor", "poNumber", *affixes, "orderType", "assignedTo", *closing, "acqUnitIds", "notes"]
            ),
            Section("Renewal", [f"ongoing.{name}" for name in renewal.split()], folded=not is_ongoing),
            Section(
                "More",
                "shipTo billTo dateOrdered fiscalYearId approvalDate approvedById approved manualPo "
                "reEncumber tags.tagList customFields",
                folded=True,
            ),
        ]

    def own_views(self) -> Views:
        return super().own_views() | {"<str:object_id>/import-lines/": self.import_lines_view}

    def import_lines_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        values = {"Order number": order.po_number or str(order.id)}
        return import_view(
            request, Purpose(f"Import lines into order {order}", book_list.name, "", values, page_url(order))
        )

    def get_deletion_note(self, request: HttpRequest, records: list[PurchaseOrder]) -> str:
        lines = PoLine.objects.filter(purchase_order__in=records)
        if not lines.exists():
            return ""
        note = f"{uses_in_words([lines], actor_of(request))} will be deleted too, with their titles and pieces."
        return f"{note} {received_pieces_note(request, lines)}".strip()

    def blank_document(self, request: HttpRequest) -> Document:
        values = order_templates.order_values(request.GET.get("template"), Work(actor_of(request)))
        return {"orderType": PurchaseOrder.Type.ONE_TIME.value} | values

    def form_context(self, request: HttpRequest, record: PurchaseOrder | None) -> dict[str, Any]:
        if record:
            return {}
        actor = actor_of(request)
        templates = order_templates.readable(actor).order_by("template_name").values_list("id", "template_name")
        return {"order_templates": templates, "may_add_line": actor.may(Operation.CREATE, PoLine)}

    def page_after_adding(self, request: HttpRequest, record: PurchaseOrder) -> str:
        if "_addline" in request.POST:
            return page_url(PoLine, "add", purchaseOrderId=record.id)
        return super().page_after_adding(request, record)

    def panels(self, request: HttpRequest, record: PurchaseOrder) -> list[Panel]:
        if not actor_of(request).may(Operation.READ, PoLine):
            return []
        lines = life_cycle.lines_in_order(record)
        advice: list[Panel] = []
        if runs_alone():
            state = sending_shown(request, record)
            advice += send_status_panels(request, record, state, may_send=self.may_send(request, record))
            advice += [*problems_panel(record, lines), *self._closing_panel(request, record)]
        return [*advice, lines_panel(request, record, lines), *dispatches_panel(request, record)]

    def _closing_panel(self, request: HttpRequest, order: PurchaseOrder) -> list[Panel]:
        if not (life_cycle.is_complete(order) and self.may_move(request, order)):
            return []
        return [Panel("Nothing is left to come", [], [], "", [close_as_complete(order)], tone="good")]
