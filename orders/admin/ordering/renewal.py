"""The page that renews an ongoing order."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html, format_html_join

from folio_storage.records.errors import Invalid, Unseen
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.natural_order import natural
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.forms.inputs import input_for
from folio_storage.staff.forms.single_inputs import DayField
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import link_to, page_url
from orders.admin.base import decimal_mark_for, may_receive, overspending_page, reporting
from orders.models import Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow.lines import copies
from orders.workflow.ordering import life_cycle, renewals
from orders.workflow.receiving.serials import is_serial

NO_RENEWAL_DATE = (
    "This order has no renewal date, so its present term is taken to end today, and the next is charged from tomorrow. "
    "If it ends later, go back and fill in its renewal date first."
)


class RenewalForm(forms.Form):
    ending = forms.DateField(widget=forms.HiddenInput)
    until = DayField(label="Next renewal date")

    def __init__(self, request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> None:
        dates = {"ending": renewals.renewal_day(order), "until": renewals.next_renewal_day(order)}
        super().__init__(request.POST or None, initial=dates, label_suffix="")
        self.unit_prices: dict[str, tuple[PoLine, str]] = {}
        for line in lines:
            kinds = copies.KINDS[line.order_format]
            currency = line.cost["currency"]
            for quantity, piece_format in kinds.items():
                price = copies.UNIT_PRICES[quantity]
                kind = f"{piece_format.lower()} " if len(kinds) > 1 else ""
                name = f"{line.id}-{price}"
                widget = input_for(request, "", types.NUMBER, decimal_mark_for(currency))
                label = f"{line}: {kind}unit price in {currency}"
                self.fields[name] = forms.Field(widget=widget, label=label, required=False)
                self.initial[name] = widget.show(line.cost.get(price))
                self.unit_prices[name] = (line, price)

    def clean(self) -> dict[str, object]:
        """Returns the arguments for `order_renew`. A price that is left empty stays as it is."""
        new_prices: dict[UUID, Document] = defaultdict(dict)
        for name, (line, price) in self.unit_prices.items():
            try:
                typed = self.fields[name].widget.updated(self[name].value(), line.cost.get(price))
                if typed is not None:
                    new_prices[line.id][price] = Decimal(types.NUMBER.clean(typed) or 0)
            except Invalid as invalid:
                self.add_error(name, f"The price {invalid}.")
        return {name: self.cleaned_data.get(name) for name in ("ending", "until")} | {"new_prices": new_prices}


def renewal_page(order_admin: ResourceAdmin[PurchaseOrder], request: HttpRequest, order: PurchaseOrder) -> HttpResponse:
    lines = life_cycle.live_lines(order)
    form = RenewalForm(request, order, lines)
    if form.is_valid():
        try:
            with reporting(request, "The order was not renewed", chain.lines) as work:
                renewals.order_renew(order.id, **form.cleaned_data, work=work)
                messages.success(request, f"Order {order} is renewed until {form.cleaned_data['until']}.")
                return redirect(_offer_next_runs(request, lines) or page_url(order))
        except Unseen as unseen:
            return overspending_page(order_admin, request, order, unseen, "Renew")
        order.refresh_from_db()
        if renewals.renewal_day(order) != form.cleaned_data["ending"]:
            return redirect(page_url(order))
    ending = renewals.stated_renewal_day(order)
    term = f"Its present term ends on {ending}." if ending else NO_RENEWAL_DATE
    effect = f"{term} Its review date and its lines' subscription dates move on by as much as the renewal date."
    context = {"form": form, "effect": effect, "step": "Renew", "back": page_url(order)}
    return order_admin.page(request, "orders/ordering/close.html", f"Renew order {order}", original=order, **context)


def _offer_next_runs(request: HttpRequest, lines: Sequence[PoLine]) -> str:
    """Returns the address of the desk for the order's one serial. Several are linked to in a message."""
    titles = chain.titles.readable(actor_of(request)).filter(is_serial())
    serials = list(titles.filter(po_line__in=lines).order_by(natural(F("title")))[:20]) if may_receive(request) else []
    desks = {title: page_url(Piece, "receive", title=title.id, run="next") for title in serials}
    if len(serials) > 1:
        links = format_html_join("; ", "{}", ((link_to(url, title),) for title, url in desks.items()))
        messages.success(request, format_html("Add the next run of issues: {}.", links))
    return desks[serials[0]] if len(serials) == 1 else ""
