"""The buttons on an order's page, and what each leads to."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Refused, Unseen
from folio_storage.records.registry import resource_for
from folio_storage.staff.base import Views
from folio_storage.staff.forms.record_form import RecordForm
from folio_storage.staff.forms.submissions import commits_as_it_goes
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Button, page_url
from orders.admin.base import ChainAdmin, CloseForm, overspending_page, reporting
from orders.admin.ordering.renewal import renewal_page
from orders.admin.ordering.send_order import addressee_of, send_button, send_order_page, sending_shown
from orders.exchange.letters import composition
from orders.models import OrderTemplate, PoLine, PurchaseOrder, ReasonForClosure
from orders.workflow.ordering import dispatches, duplicates, life_cycle, order_templates, renewals
from orders.workflow.statuses import Status


def close_as_complete(order: PurchaseOrder) -> Button:
    return Button("Close the order as complete", page_url(order, "close", reason=life_cycle.COMPLETE), primary=True)


class OrderSteps(ChainAdmin[PurchaseOrder]):
    def buttons(self, request: HttpRequest, record: PurchaseOrder) -> list[Button]:
        buttons = self._moves(record) if self.may_move(request, record) else []
        if self.may_send(request, record):
            buttons[:0] = send_button(record, sending_shown(request, record))
        if self._may_duplicate(request):
            buttons.append(Button("Duplicate", page_url(record, "duplicate"), posts=True))
        if actor_of(request).may(Operation.CREATE, OrderTemplate):
            buttons.append(Button("Save as template", page_url(record, "template")))
        return [*buttons, Button("Print", page_url(record, "print"))]

    def _moves(self, order: PurchaseOrder) -> list[Button]:
        close = Button("Close order", page_url(order, "close"))
        if order.workflow_status == Status.PENDING:
            return [Button("Open order", page_url(order, "open"), posts=True, primary=order.lines.exists()), close]
        if order.workflow_status == Status.CLOSED:
            return [Button("Reopen order", page_url(order, "reopen"), posts=True)]
        moves = [close]
        if renewals.can_renew(order):
            moves.insert(0, Button("Renew", page_url(order, "renew")))
        if life_cycle.can_unopen(order):
            moves.append(Button("Back to pending", page_url(order, "unopen"), posts=True))
        return moves

    def own_views(self) -> Views:
        views = {
            "open": require_POST(self.open_view),
            "unopen": require_POST(self.unopen_view),
            "close": self.close_view,
            "reopen": require_POST(self.reopen_view),
            "renew": self.renew_view,
            "duplicate": require_POST(self.duplicate_view),
            "template": self.template_view,
            "print": self.print_view,
            "send": self.send_view,
            "settle": require_POST(self.settle_view),
        }
        return {f"<str:object_id>/{name}/": view for name, view in views.items()}

    def open_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        try:
            with reporting(request, "The order was not opened") as work:
                count = life_cycle.order_open(order.id, work)
                expected = f", and {count} {'piece is' if count == 1 else 'pieces are'} expected."
                none_yet = ". No pieces are expected yet: add a serial's issues at the receiving desk."
                is_serial = not count and life_cycle.has_serial(order)
                messages.success(request, f"The order is open{none_yet if is_serial else expected}")
        except Unseen as unseen:
            return overspending_page(self, request, order, unseen, "Open")
        return redirect(page_url(order))

    def unopen_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        with reporting(request, "The order is not back to pending") as work:
            life_cycle.order_unopen(order.id, work)
            messages.success(request, "The order is pending again, and nothing is expected until it is opened.")
        return redirect(page_url(order))

    def close_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        reasons = ReasonForClosure.objects.all()
        offered = next((reason for reason in reasons if reason.reason == request.GET.get("reason")), None)
        form = CloseForm(request.POST or None, initial={"reason": offered}, label_suffix="")
        if not form.is_valid():
            return self.page(
                request,
                "orders/ordering/close.html",
                f"Close order {order}",
                original=order,
                form=form,
                effect="Its pieces will no longer be claimed. The reason Cancelled also cancels its unfinished lines.",
                step="Close order",
                back=page_url(order),
            )
        with reporting(request, "The order was not closed") as work:
            life_cycle.order_close(order.id, form.cleaned_data["reason"].reason, form.cleaned_data["note"], work)
            messages.success(request, "The order is closed.")
        return redirect(page_url(order))

    def reopen_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        try:
            with reporting(request, "The order was not reopened") as work:
                life_cycle.order_reopen(order.id, work)
                messages.success(request, "The order is no longer closed.")
        except Unseen as unseen:
            return overspending_page(self, request, order, unseen, "Reopen")
        return redirect(page_url(order))

    def renew_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self._to_move(request, object_id)
        if not actor_of(request).may(Operation.UPDATE, PoLine):
            raise PermissionDenied
        return renewal_page(self, request, order)

    def duplicate_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not self._may_duplicate(request):
            raise PermissionDenied
        with reporting(request, "The order was not duplicated") as work:
            original = order
            order = duplicates.order_duplicate(original, work)
            messages.success(request, f"This is a copy of {original}.")
        return redirect(page_url(order))

    def template_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not actor_of(request).may(Operation.CREATE, OrderTemplate):
            raise PermissionDenied
        shape = resource_for(OrderTemplate).layout.shape
        sent = request.POST if request.method == "POST" else None
        form = RecordForm(request, shape, ["templateName", "templateDescription"], {}, sent)
        form.fields["templateName"].widget.attrs["autofocus"] = True
        if form.is_valid():
            try:
                with work_of(request) as work:
                    template = order_templates.template_create(order, form.applied_to({}), work)
            except Refused as refusal:
                form.show_refusal(refusal, "template")
            else:
                messages.success(request, f"Saved the template “{template}”. It is offered when you add an order.")
                return redirect(page_url(order))
        title = f"Save order {order} as a template"
        context = {"original": order, "form": form, "back": page_url(order)}
        return self.page(request, "orders/ordering/order_template.html", title, **context)

    def print_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not actor_of(request).may(Operation.READ, PoLine):
            raise PermissionDenied
        untold = addressee_of(request, order)
        if untold.has_had_a_letter and untold.has_changes and "whole" not in request.GET:
            letter = composition.next_letter(request, order, untold)
            context = {"letter": letter, "whole_url": page_url(order, "print", whole=1), "back": page_url(order)}
            return self.page(request, "orders/letters/order_print.html", letter.title, **context)
        if not (lines := life_cycle.live_lines(order)):
            return self.page(
                request, "orders/letters/nothing_to_print.html", f"Purchase order {order}", back=page_url(order)
            )
        letter = composition.order_letter(request, order, lines)
        return self.page(request, "orders/letters/order_print.html", letter.title, letter=letter, back=page_url(order))

    @commits_as_it_goes
    def send_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        order = self.find(request, object_id)
        if not self.may_send(request, order):
            raise PermissionDenied
        return send_order_page(self, request, order)

    def settle_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        """Takes someone's word on whether a letter went."""
        order = self._to_move(request, object_id)
        has_gone = request.GET.get("it") == "went"
        with reporting(request, "Nothing was changed") as work:
            dispatches.doubt_settle(order.id, work, has_gone=has_gone)
            messages.success(request, "Marked as sent." if has_gone else "Marked as not sent.")
        return redirect(page_url(order))

    def may_move(self, request: HttpRequest, order: PurchaseOrder) -> bool:
        return runs_alone() and self.may(request, Operation.UPDATE, order)

    def may_send(self, request: HttpRequest, order: PurchaseOrder) -> bool:
        return self.may_move(request, order) and actor_of(request).may(Operation.READ, PoLine)

    def _may_duplicate(self, request: HttpRequest) -> bool:
        return self.may(request, Operation.CREATE) and actor_of(request).may(Operation.CREATE, PoLine)

    def _to_move(self, request: HttpRequest, object_id: str) -> PurchaseOrder:
        order = self.find(request, object_id)
        if not self.may_move(request, order):
            raise PermissionDenied
        return order
