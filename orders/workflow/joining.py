"""Makes one row of two that a merge has given the same fund, location or year. A template's may hold anything."""

from collections.abc import Callable, Sequence
from decimal import localcontext
from uuid import UUID

from acquisitions.models import Fund
from folio_storage.records.errors import Invalid
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from orders.workflow import prices
from orders.workflow.copies import ELECTRONIC, PHYSICAL
from orders.workflow.repricing import covered

Join = Callable[[Document, Document], Document | None]  # None where the two must stay apart.


def shares_joined(shares: Sequence[Document], fund: Fund, cost: Document | None = None) -> list[Document]:
    """Shares of different expense classes stay apart. It takes the cost to add a percentage to an amount."""

    def join(first: Document, second: Document) -> Document | None:
        is_alike = all(first.get(name) == second.get(name) for name in ("expenseClassId", "distributionType"))
        return _added(first, second, "value") if is_alike else None

    own = str(fund.id)
    coded = [
        share | {"code": fund.code} if share.get("fundId") == own and "code" in share else share for share in shares
    ]
    joined = _one_row(coded, "fundId", fund.id, join)
    return _one_row(_as_amounts(joined, own, cost), "fundId", fund.id, join) if cost else joined


def _as_amounts(shares: list[Document], fund_id: str, cost: Document) -> list[Document]:
    """A percentage that is to join an amount becomes what it adds to the sum, so the shares still come to the price."""
    shares = list(shares)
    own = {position: share for position, share in enumerate(shares) if share["fundId"] == fund_id}
    with_amounts = [share.get("expenseClassId") for share in own.values() if share["distributionType"] == "amount"]
    for position, share in own.items():
        if share["distributionType"] == "percentage" and share.get("expenseClassId") in with_amounts:
            worth = covered(shares, cost) - covered(shares[:position] + shares[position + 1 :], cost)
            shares[position] = share | {"distributionType": "amount", "value": worth}
    return shares


def locations_joined(locations: Sequence[Document], location_id: UUID) -> list[Document]:
    """Rows of different holdings or tenants stay apart."""

    def join(first: Document, second: Document) -> Document | None:
        if any(first.get(name) and second.get(name) not in (None, first[name]) for name in ("holdingId", "tenantId")):
            return None
        return _added(first, second, "quantity", PHYSICAL, ELECTRONIC)

    return _one_row(locations, "locationId", location_id, join)


def years_joined(years: Sequence[Document], year_id: UUID) -> list[Document]:
    def join(first: Document, second: Document) -> Document | None:
        own, theirs = (year.get("fundDistributions") or [] for year in (first, second))
        are_lists = isinstance(own, list) and isinstance(theirs, list)
        return first | {"fundDistributions": own + theirs} if are_lists else None

    return _one_row(years, "fiscalYearId", year_id, join)


def _one_row(rows: Sequence[Document], name: str, record_id: UUID, join: Join) -> list[Document]:
    """Each row with that id goes into the first earlier one that will take it."""
    kept: list[Document] = []
    for row in rows:
        for position, earlier in enumerate(kept):
            if earlier.get(name) == row.get(name) == str(record_id) and (both := join(earlier, row)):
                kept[position] = both
                break
        else:
            kept.append(row)
    return kept


def _added(first: Document, second: Document, *names: str) -> Document | None:
    try:
        with localcontext(prec=prices.EXACT):
            sums = {
                name: sum(types.NUMBER.clean(row.get(name) or 0) or 0 for row in (first, second))
                for name in names
                if name in first or name in second
            }
    except Invalid:
        return None
    return second | first | sums
