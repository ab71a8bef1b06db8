"""What a new line starts from: its vendor's terms. Whatever a person or a file says wins."""

from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from acquisitions.models import AcquisitionMethod, LibraryDetails
from acquisitions.reference_data import PURCHASE
from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at, with_value
from folio_storage.records.workflow.hooks import Draft, Work
from orders.models import PoLine, PurchaseOrder
from orders.workflow.lines import prices, vendor_terms
from orders.workflow.lines.copies import KINDS
from orders.workflow.lines.vendor_terms import Terms
from orders.workflow.statuses import PENDING, Receipt, Status

CLAIM_AFTER_DAYS = 30
RECENT_LINES = 20
CURRENCY, DISCOUNT, ACCOUNT = "cost.currency", "cost.discount", "vendorDetail.vendorAccount"
CLAIMING, CLAIMING_DAYS = "claimingActive", "claimingInterval"
PATHS = (CURRENCY, DISCOUNT, ACCOUNT, CLAIMING, CLAIMING_DAYS)

Values = dict[str, Any]  # By dotted path.


def order_named(order_id: object, work: Work) -> PurchaseOrder | None:
    return _orders_named([order_id], work).get(str(order_id).lower())


def blank_line() -> Values:
    """What every new line starts from, whatever its order."""
    is_offered = not AcquisitionMethod.objects.filter(id=PURCHASE, deprecated=True).exists()
    values: Values = {"source": PoLine.Source.USER.value, "orderFormat": PoLine.Format.PHYSICAL.value}
    return values | ({"acquisitionMethod": PURCHASE} if is_offered else {})


def latest_currency(actor: Actor) -> str:
    """Returns the currency of the latest lines, for a line whose vendor, order and library have none."""
    return prices.usual_currency(resource_for(PoLine).readable(actor).order_by("-updated_date")[:RECENT_LINES])


def with_blanks_filled(line: Document, blank: Values) -> Document:
    """Gives a list's row what its form would have shown: one copy, claimed if it is still to come."""
    line = blank | line
    values: Values = dict.fromkeys((f"cost.{quantity}" for quantity in KINDS.get(str(line["orderFormat"]), ())), 1)
    if line.get("receiptStatus") in (None, PENDING, Receipt.AWAITING_RECEIPT) and line.get(CLAIMING) is not False:
        values |= {CLAIMING: True, CLAIMING_DAYS: CLAIM_AFTER_DAYS}
    for path, value in values.items():
        if value_at(line, path) is None:
            line = with_value(line, path, value)
    return line


def form_values(order: PurchaseOrder | None, work: Work) -> Values:
    """What a new line's form shows. There a line is claimed whatever its vendor says, as the form has a box for it."""
    values: Values = {CLAIMING: True, CLAIMING_DAYS: CLAIM_AFTER_DAYS}
    if not work.has_rules:
        return values
    values |= _vendors_values(vendor_terms.terms_for(order, work)) if order else {}
    currency = values.get(CURRENCY)
    if order and not currency:
        currency = _currencies_of([order.id]).get(order.id)
    currency = currency or work.memo.of(_own_currency)
    return values | ({CURRENCY: currency} if currency else {})


def moved_to_its_order(line: Document, shown: Document, work: Work) -> Document:
    """Gives a line the terms of an order that was chosen on its form, where it was left as shown."""
    order = order_named(line.get("purchaseOrderId"), work)
    if not (order and work.has_rules):
        return line
    values = {CURRENCY: value_at(shown, CURRENCY)} | form_values(order, work)
    for path in PATHS:
        if value_at(line, path) != value_at(shown, path) or value_at(line, path) == values.get(path):
            continue
        if path == DISCOUNT and path in values and not _takes_discount(line):
            continue
        line = with_value(line, path, values.get(path))
        if path == CURRENCY:
            work.tell(f"the line is in {values[path]}, as is usual for order {order}")
        elif path == DISCOUNT:
            discount = f"a discount of {vendor_terms.percent(values[path])}" if path in values else "no discount"
            work.tell(f"the line has {discount}, as is usual for order {order}")
    return line


def lines_start(drafts: Sequence[Draft], work: Work) -> None:
    """Gives drafts their vendor's terms where they say nothing. They are not checked yet."""
    drafts = [draft for draft in drafts if _is_whole_line(draft) and not all(_says(draft, path) for path in PATHS)]
    orders = _orders_named([draft.document.get("purchaseOrderId") for draft in drafts], work)
    terms = vendor_terms.terms_of((order.vendor for order in orders.values()), work)
    values = {vendor_id: _vendors_values(terms[vendor_id]) for vendor_id in {order.vendor for order in orders.values()}}
    placed = []
    for draft in drafts:
        order = orders.get(str(draft.document.get("purchaseOrderId")).lower())
        if not order:
            continue
        placed.append((draft, order.id))
        for path, value in values[order.vendor].items():
            if not _says(draft, path) and _applies(path, value, draft, order):
                _set(draft.document, path, value)
                if path == DISCOUNT and not draft.before:
                    _tell_of_discount(terms[order.vendor], work)
    _fill_in_currencies(placed, work)


def _vendors_values(terms: Terms) -> Values:
    values: Values = {
        CURRENCY: next(iter(terms.currencies), None),
        DISCOUNT: terms.discount,
        ACCOUNT: next(iter(terms.accounts), None),
    }
    if terms.claiming_days is not None or terms.delivery_days is not None:
        grace = CLAIM_AFTER_DAYS if terms.claiming_days is None else max(terms.claiming_days, 1)
        values |= {CLAIMING: True, CLAIMING_DAYS: grace}
    return {path: value for path, value in values.items() if value is not None}


def _is_whole_line(draft: Draft) -> bool:
    """Whether it is new, or a row that is loaded again, and not one that only changes some fields."""
    return not draft.before or "titleOrPackage" in draft.given


def _says(draft: Draft, path: str) -> bool:
    """Whether the draft gives that field, even as null. A part that is no object is left for validation."""
    part, _, name = path.rpartition(".")
    holder = draft.document.get(part, {}) if part else draft.document
    return path in draft.given or not isinstance(holder, dict) or name in holder


def _applies(path: str, value: object, draft: Draft, order: PurchaseOrder) -> bool:
    if draft.before:  # A row that is loaded again keeps what it was given the first time, and gets nothing new.
        return bool(value_at(draft.before, path) == value)
    is_past = order.workflow_status == Status.CLOSED or draft.document.get("receiptStatus") not in (None, PENDING)
    return path == CURRENCY or not (is_past or (path == DISCOUNT and not _takes_discount(draft.document)))


def _takes_discount(line: Document) -> bool:
    """Whether a vendor's discount applies: not if the line gives its total, or what each fund pays."""
    shares = line.get("fundDistribution")
    kinds = [value_at(share, "distributionType") for share in shares] if isinstance(shares, list) else []
    has_total = value_at(line, f"cost.{prices.ESTIMATE}") is not None
    return not has_total and "amount" not in (value_at(line, "cost.discountType"), *kinds)


class _DiscountsTold(set[Terms]):
    """The terms whose discount a piece of work has told of."""


def _tell_of_discount(terms: Terms, work: Work) -> None:
    told = work.memo.of(_DiscountsTold)
    if terms.discount and terms not in told:
        told.add(terms)
        discount = vendor_terms.percent(terms.discount)
        work.tell(f"new lines for “{terms.vendor}” that give no discount get its {discount}. For none, give 0")


def _fill_in_currencies(placed: Sequence[tuple[Draft, UUID]], work: Work) -> None:
    """Gives lines without a currency their order's or the library's. Failing those, none is guessed."""
    lacking = [(draft, order_id) for draft, order_id in placed if not _says(draft, CURRENCY)]
    if not lacking:
        return
    usual = _currencies_of({order_id for _, order_id in lacking})
    for draft, order_id in placed:
        given = value_at(draft.document, CURRENCY)
        if isinstance(given, str) and prices.is_currency(given.strip().upper()):
            usual.setdefault(order_id, given.strip().upper())
    for draft, order_id in lacking:
        if currency := value_at(draft.before, CURRENCY) or usual.get(order_id) or work.memo.of(_own_currency):
            _set(draft.document, CURRENCY, currency)


def _currencies_of(order_ids: Collection[UUID]) -> dict[UUID, str]:
    """Returns the currency of each order's latest line."""
    lines = PoLine.objects.filter(tables.among(order_ids, "purchase_order")).order_by("created_date", "id")
    used = lines.values_list("purchase_order", "cost__currency")
    return {order_id: code for order_id, code in used if prices.is_currency(code)}


def _own_currency() -> str:
    currency = (LibraryDetails.current().currency or "").strip().upper()
    return currency if prices.is_currency(currency) else ""


def _orders_named(ids: Sequence[object], work: Work) -> dict[str, PurchaseOrder]:
    texts = {text for text in ids if isinstance(text, str)}
    wanted = [UUID(text) for text in texts if types.is_uuid(text)]
    orders = resource_for(PurchaseOrder).readable(work.actor).only("vendor", "workflow_status", "po_number")
    return {str(order.id): order for order in orders.filter(tables.among(wanted))} if wanted else {}


def _set(document: Document, path: str, value: object) -> None:
    part = path.partition(".")[0]
    document[part] = with_value(document, path, value)[part]
