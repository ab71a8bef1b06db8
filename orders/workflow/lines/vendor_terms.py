"""The terms that a vendor gives, as the library's rules read them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from uuid import UUID

from acquisitions.models import Vendor
from acquisitions.workflow.vendors import MOST_DAYS
from folio_storage.directory.lookup import name_for
from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow.hooks import Work
from orders.models import PoLine, PurchaseOrder
from orders.workflow.claiming.due_dates import due_day_after
from orders.workflow.lines import prices


@dataclass(frozen=True)
class Terms:
    """One vendor's terms. A number that makes no sense counts as not given, and an unknown vendor has none."""

    vendor: str = ""  # Its name.
    status: str = ""
    delivery_days: int | None = None
    claiming_days: int | None = None
    currencies: tuple[str, ...] = ()
    discount: Decimal | None = None
    accounts: tuple[str, ...] = ()


def terms_of(vendor_ids: Iterable[UUID | None], work: Work) -> dict[UUID | None, Terms]:
    """Returns terms by vendor, looked up once in a piece of work. A hidden vendor's name and prices are left out."""
    known = work.memo.of(_known_terms)
    if wanted := [vendor_id for vendor_id in set(vendor_ids) if vendor_id and vendor_id not in known]:
        known |= dict.fromkeys(wanted, Terms())
        known |= {vendor.id: _terms(vendor) for vendor in Vendor.objects.filter(tables.among(wanted))}
        for hidden in resource_for(Vendor).out_of_reach(wanted, work.actor, Operation.READ):
            name = name_for("vendor", hidden, work.actor)
            known[hidden] = replace(known[hidden], vendor=name, currencies=(), discount=None, accounts=())
    return known


def terms_for(order: PurchaseOrder, work: Work) -> Terms:
    return terms_of([order.vendor], work)[order.vendor]


def delivery_days(order: PurchaseOrder) -> int | None:
    """Returns the delivery days that its vendor promises today."""
    vendor = _vendor_of(order)
    return believable_days(vendor.expected_receipt_interval) if vendor else None


def former_delivery_days(order: PurchaseOrder) -> set[int | None]:
    """Returns any other days that its vendor has promised since the order date. None is no promise."""
    vendor = _vendor_of(order) if order.date_ordered else None
    if not (order.date_ordered and vendor):
        return set()
    states = events_of(Vendor).filter(id=vendor.id).order_by("pgh_id")
    former: set[int | None] = {None}  # Before it had a record.
    for state in *states.only("created_date", "updated_date", "expected_receipt_interval"), vendor:
        if (state.updated_date or state.created_date) <= order.date_ordered:
            former.clear()
        former.add(believable_days(state.expected_receipt_interval))
    return former - {believable_days(vendor.expected_receipt_interval)}


def usual_due_day(order: PurchaseOrder) -> date:
    """Returns the day on which a line without a date of its own is expected."""
    return due_day_after(order, delivery_days(order))


def believable_days(count: int | None) -> int | None:
    return count if count is not None and 0 <= count <= MOST_DAYS else None


def percent(discount: Decimal) -> str:
    return f"{discount.normalize():f}%"


def account_to_quote(line: PoLine, vendor: Vendor | None) -> str:
    """Returns the line's own account number, or else the vendor's if it has only one."""
    accounts = vendor.account_numbers if vendor else []
    return (line.vendor_detail or {}).get("vendorAccount") or (accounts[0] if len(accounts) == 1 else "")


def _known_terms() -> dict[UUID | None, Terms]:
    """Starts a piece of work's terms by vendor, with those of an order that has no vendor."""
    return {None: Terms()}


def _vendor_of(order: PurchaseOrder) -> Vendor | None:
    return Vendor.objects.filter(id=order.vendor).first() if order.vendor else None


def _terms(vendor: Vendor) -> Terms:
    discount = vendor.discount_percent
    codes = (code.strip().upper() for code in vendor.vendor_currencies)
    return Terms(
        vendor=vendor.name,
        status=vendor.status,
        delivery_days=believable_days(vendor.expected_receipt_interval),
        claiming_days=believable_days(vendor.claiming_interval),
        currencies=tuple(filter(prices.is_currency, codes)),
        discount=Decimal(f"{Decimal(discount).normalize():f}") if discount and 0 < discount <= 100 else None,
        accounts=tuple(vendor.account_numbers),
    )
