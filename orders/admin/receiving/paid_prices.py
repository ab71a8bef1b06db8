"""The desk's boxes for the price that was paid."""

import re
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest

from folio_storage.records.actor import Operation
from folio_storage.records.errors import Invalid
from folio_storage.records.schema import types
from folio_storage.staff.base import admin_for
from folio_storage.staff.forms.inputs import input_for
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.admin.base import decimal_mark_for
from orders.models import PoLine, PurchaseOrder
from orders.workflow.funds import line_totals, paid_prices
from orders.workflow.funds.bills import Bill, bill_of
from orders.workflow.funds.paid_prices import Payment
from orders.workflow.lines import prices
from orders.workflow.problems import KIND_NAMES

RECEIVE, CORRECT = "receive", "correct"  # The desk's steps that take a price.
_is_like_a_barcode = re.compile(r"\d{8,}[Xx]?|0\d{4,}").fullmatch


class PaidForm(forms.Form):
    """The price paid: with the step `RECEIVE` for the ticked pieces, and with `CORRECT` for all that have come."""

    def __init__(self, request: HttpRequest, bill: Bill, step: str, prefix: str = "paid") -> None:
        sent = request.POST if request.POST.get("step") == step else None
        super().__init__(sent, prefix=prefix, auto_id=f"{step}-%s", label_suffix="", use_required_attribute=False)
        self.bill = bill
        self.box = input_for(request, "", types.NUMBER, decimal_mark_for(bill.currency))
        self.box.attrs |= {"autocomplete": "off", "data-price": ""}
        self.kinds = bill.kinds_paid if step == CORRECT else bill.kinds_to_come
        for kind in self.kinds:
            sort = f", {KIND_NAMES[kind]}" if len(bill.counts) > 1 else ""
            label = f"Paid in {bill.currency}{sort}, after discount"
            as_ordered = f"Left empty, it is {prices.figure(bill.each(kind), bill.currency)} for each copy."
            help_text = as_ordered if step == RECEIVE else ""
            self.fields[KIND_NAMES[kind]] = forms.Field(
                widget=self.box, label=label, required=False, help_text=help_text
            )
        together = "the ticked copies together" if step == RECEIVE else "all the received copies together"
        choices = [("each", "each copy"), ("all", together)]
        self.fields["for"] = forms.ChoiceField(choices=choices, label="That price is for", required=False)

    def clean(self) -> dict[str, Any]:
        amounts = {}
        for kind, name in KIND_NAMES.items():  # A stale page may have a box that this form lacks.
            if text := self.data.get(self.add_prefix(name), "").strip():
                try:
                    amounts[kind] = self._amount(text)
                except forms.ValidationError as problem:
                    self.add_error(name if name in self.fields else None, problem)
        return {"amounts": amounts, "is_for_each": self.cleaned_data.get("for") != "all"}

    def payment(self) -> Payment:
        return Payment(**self.cleaned_data, seen=self.data.get(self.add_prefix("seen")))

    def mark(self, problem: str) -> None:
        """Shows a problem beside the first box that has a price in it."""
        typed = (name for name in KIND_NAMES.values() if name in self.fields and self[name].value())
        self.add_error(next(typed, None), problem)

    @property
    def problems(self) -> str:
        return " ".join(str(problem) for problems in self.errors.values() for problem in problems)

    def _amount(self, text: str) -> Decimal:
        if _is_like_a_barcode(text):
            raise forms.ValidationError("That looks like a barcode. If it is the price, write it with decimals.")
        if signs := [sign for sign in "$€£¥" if sign in text and not prices.fits_sign(self.bill.currency, sign)]:
            raise forms.ValidationError(f"You typed {signs[0]}, but the line is in {self.bill.currency}.")
        try:
            return Decimal(types.NUMBER.clean(self.box.read(text, None)) or 0)
        except Invalid as invalid:
            raise forms.ValidationError(f"The price {invalid}.") from None


class PriceCard:
    """What the desk shows of one line's price."""

    def __init__(self, request: HttpRequest, line: PoLine) -> None:
        self.line = line
        self.url = page_url(line)
        self.bill = bill_of(line)
        self.is_closed = line.purchase_order.workflow_status == PurchaseOrder.Status.CLOSED
        self.may_correct = paid_prices.may_correct(line, actor_of(request))
        self.receiving, self.correcting = (PaidForm(request, self.bill, step) for step in (RECEIVE, CORRECT))

    @property
    def is_open(self) -> bool:
        return self.may_correct and not self.is_closed

    @property
    def rows(self) -> list[tuple[str, ...]]:
        bill = self.bill
        return [
            (
                bill.named(kind, count.ordered),
                prices.in_currency(bill.each(kind), bill.currency),
                str(count.paid) + (f", and {count.earlier} in an earlier year" if count.earlier else ""),
                prices.in_currency(bill.spent_on(kind), bill.currency),
            )
            for kind, count in bill.counts.items()
        ]


def card_for(request: HttpRequest, line: PoLine) -> PriceCard | None:
    """Returns a line's price card, or None if they may work on its title but not see the line."""
    return PriceCard(request, line) if admin_for(PoLine).may(request, Operation.READ, line) else None


def price_in_words(bill: Bill) -> str:
    """Returns words such as “2 copies at 12.50 USD”."""
    return " and ".join(
        f"{bill.named(kind, count.ordered)} at {prices.in_currency(bill.each(kind), bill.currency)}"
        for kind, count in bill.counts.items()
    )


def has_typed_price(request: HttpRequest) -> bool:
    return any(request.POST.get(f"paid-{name}", "").strip() for name in KIND_NAMES.values())


def bill_in_words(bill: Bill, line_id: UUID) -> str:
    paid = " and ".join(bill.named(kind, count.paid) for kind, count in bill.counts.items() if count.paid)
    sums = line_totals.whole_prices([PoLine.objects.get(id=line_id)])[line_id]
    whole = f" With the rest, the line comes to {line_totals.in_words(sums)}."
    return f"{prices.in_currency(bill.spent, bill.currency)} is spent on {paid}.{whole if bill.kinds_to_come else ''}"
