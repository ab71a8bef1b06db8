from dataclasses import replace

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from folio_storage.records import days, types
from folio_storage.records.actor import Operation
from folio_storage.records.layout import Document
from folio_storage.staff.base import Views
from folio_storage.staff.columns import money
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import Button, Panel, Section, Shortlist, link, page_url
from folio_storage.staff.wording import badge
from orders.admin.shared import ChainAdmin, reporting, runs_alone
from orders.models import Piece, PoLine, Prefix, PurchaseOrder, ReasonForClosure, Suffix
from orders.resources import chain
from orders.workflow import ordering, prices

Status = PurchaseOrder.Status
RENEWAL_NOTICE_DAYS = 60
AFFIXES: dict[str, type[Prefix | Suffix]] = {"poNumberPrefix": Prefix, "poNumberSuffix": Suffix}


class CloseForm(forms.Form):
    reason = forms.ModelChoiceField(ReasonForClosure.objects.order_by("reason"), empty_label="")
    note = forms.CharField(required=False)


@admin.register(PurchaseOrder)
class OrderAdmin(ChainAdmin[PurchaseOrder]):
    menu = ("Ordering", "receipt_long")
    columns = (
        "poNumber",
        "vendor",
        "workflowStatus",
        "orderType",
        "dateOrdered",
        "ongoing.renewalDate",
        "acqUnitIds: Units",
    )
    filters = (
        "workflowStatus",
        "vendor",
        "orderType",
        "acqUnitIds: Unit",
        "assignedTo",
        "dateOrdered",
        "ongoing.renewalDate",
    )
    search_fields = ("poNumber==", "poLine.poLineNumber==", "poLine.titleOrPackage", "pieces.barcode==", "vendor")
    search_help_text = "Order number, title, vendor, ISBN, barcode or CQL"
    path_to_titles = "lines__titles"
    sort = "-metadata.updatedDate"
    status_field = "workflow_status"
    help_texts = {"poNumber": "Leave it empty for the next number."}

    def shortlists(self) -> list[Shortlist]:
        soon = days.before("ongoing__renewalDate", days.from_today(RENEWAL_NOTICE_DAYS + 1))
        return [
            Shortlist("pending", "Pending", Q(workflow_status=Status.PENDING)),
            Shortlist("open", "Open", Q(workflow_status=Status.OPEN)),
            Shortlist("renewals", "Renewals due", Q(soon, workflow_status=Status.OPEN)),
        ]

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
        closing = (
            ["closeReason.reason", "closeReason.note"] if record and record.workflow_status == Status.CLOSED else []
        )
        renewal = "renewalDate interval reviewDate reviewPeriod isSubscription manualRenewal notes"
        is_ongoing = record is not None and record.order_type == PurchaseOrder.Type.ONGOING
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

    def blank_document(self, request: HttpRequest) -> Document:
        return {"orderType": PurchaseOrder.Type.ONE_TIME.value}

    def panels(self, request: HttpRequest, record: PurchaseOrder) -> list[Panel]:
        actor = actor_of(request)
        if not actor.may(Operation.READ, PoLine):
            return []
        lines = ordering.lines_in_order(record)
        pieces = chain.pieces.readable(actor).filter(po_line__in=lines).values_list("po_line")
        counted = pieces.annotate(
            received=Count("id", filter=Q(receiving_status=Piece.Status.RECEIVED)), every=Count("id")
        )
        progress = {line_id: (received, every) for line_id, received, every in counted}
        rows = [
            [
                link(line),
                prices.line_quantity(line),
                f"{money(prices.line_price(line))} {line.cost['currency']}",
                badge(line.receipt_status),
                _progress(*progress.get(line.id, (0, 0))),
            ]
            for line in lines
        ]
        add = Button("Add a line", page_url(PoLine, "add", purchaseOrderId=record.id), primary=not lines)
        may_add = actor.may(Operation.CREATE, PoLine) and record.workflow_status != Status.CLOSED
        summary = f"Total {_total(lines)}" if lines else ""
        if progress:
            summary += " · {} of {} pieces received".format(*map(sum, zip(*progress.values(), strict=True)))
        headings = ["Line", "Quantity", "Price", "Receipt status", "Received"]
        return [
            Panel(
                "Lines", headings, rows, "Add a line for each title that you order.", [add] if may_add else [], summary
            )
        ]

    def buttons(self, request: HttpRequest, record: PurchaseOrder) -> list[Button]:
        buttons = []
        if self._may_move(request, record):
            close = Button("Close order", page_url(record, "close"))
            buttons = {
                Status.PENDING: [Button("Open order", page_url(record, "open"), posts=True, primary=True), close],
                Status.OPEN: [close],
                Status.CLOSED: [Button("Reopen order", page_url(record, "reopen"), posts=True)],
            }[Status(record.workflow_status)]
        if self._may_duplicate(request):
            buttons.append(Button("Duplicate", page_url(record, "duplicate"), posts=True))
        return [*buttons, Button("Print", page_url(record, "print"))]

    def own_views(self) -> Views:
        posted = {"open": self.open_view, "reopen": self.reopen_view, "duplicate": self.duplicate_view}
        views = {name: require_POST(view) for name, view in posted.items()} | {
            "close": self.close_view,
            "print": self.print_view,
        }
        return {f"<str:object_id>/{name}/": view for name, view in views.items()}

    def open_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        with reporting(request, "The order was not opened"):
            count = ordering.order_open(order.id, actor_of(request))
            messages.success(
                request, f"The order is open, and {count} {'piece is' if count == 1 else 'pieces are'} expected."
            )
        return redirect(page_url(order))

    def close_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order, form = self._to_move(request, object_id), CloseForm(request.POST or None, label_suffix="")
        if not form.is_valid():
            return self.page(
                request, "orders/close.html", f"Close order {order}", original=order, form=form, back=page_url(order)
            )
        with reporting(request, "The order was not closed"):
            ordering.order_close(
                order.id, form.cleaned_data["reason"].reason, form.cleaned_data["note"], actor_of(request)
            )
            messages.success(request, "The order is closed.")
        return redirect(page_url(order))

    def reopen_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        with reporting(request, "The order was not reopened"):
            ordering.order_reopen(order.id, actor_of(request))
            messages.success(request, "The order is no longer closed.")
        return redirect(page_url(order))

    def duplicate_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not self._may_duplicate(request):
            raise PermissionDenied
        with reporting(request, "The order was not duplicated"):
            original, order = order, ordering.order_duplicate(order, actor_of(request))
            messages.success(request, f"This is a copy of {original}.")
        return redirect(page_url(order))

    def print_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not actor_of(request).may(Operation.READ, PoLine):
            raise PermissionDenied
        lines = [
            line for line in ordering.lines_in_order(order) if line.payment_status != PoLine.PaymentStatus.CANCELLED
        ]
        places = {
            "To": ("vendor", order.vendor),
            "Ship to": ("address", order.ship_to),
            "Bill to": ("address", order.bill_to),
        }
        return self.page(
            request,
            "orders/order_print.html",
            f"Purchase order {order}",
            order=order,
            parties={label: names_of(request, kind, [one])[str(one)] for label, (kind, one) in places.items() if one},
            lines=[(line, prices.line_quantity(line), money(prices.line_price(line))) for line in lines],
            total=_total(lines),
            back=page_url(order),
        )

    def _may_move(self, request: HttpRequest, order: PurchaseOrder) -> bool:
        return runs_alone() and self.may(request, Operation.UPDATE, order)

    def _may_duplicate(self, request: HttpRequest) -> bool:
        return self.may(request, Operation.CREATE) and actor_of(request).may(Operation.CREATE, PoLine)

    def _to_move(self, request: HttpRequest, object_id: str) -> PurchaseOrder:
        order = self.find(request, object_id)
        if not self._may_move(request, order):
            raise PermissionDenied
        return order


def _total(lines: list[PoLine]) -> str:
    return " + ".join(f"{money(amount)} {currency}" for currency, amount in prices.totals(lines).items()) or "0.00"


def _progress(received: int, every: int) -> str:
    template = (
        '<span class="folio-whole"><progress value="{0}" max="{1}" aria-hidden="true"></progress>{0} of {1}</span>'
    )
    return format_html(template, received, every) if every else ""
