"""What an order's vendor and funds add to the rules of saving it."""

from collections.abc import Iterator, Sequence

from acquisitions.models import Vendor
from folio_storage.directory.lookup import name_for
from folio_storage.records import tables
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.workflow.hooks import Work
from orders.models import PoLine, PurchaseOrder, shapes
from orders.workflow import rule_writes
from orders.workflow.claiming import due_dates
from orders.workflow.funds import line_funds
from orders.workflow.lines import vendor_terms
from orders.workflow.lines.vendor_terms import Terms
from orders.workflow.ordering import back_to_pending, life_cycle
from orders.workflow.statuses import Status, status_unless_closed


def objections(changes: Sequence[Change[PurchaseOrder]], work: Work) -> list[Fault]:
    """Refuses to open an order unless its vendor and funds are active."""
    opening = [change for change in changes if change.origin is not Origin.RESTORE and _is_opening(change)]
    vendor_terms.terms_of((change.record.vendor for change in opening), work)  # All in one statement.
    return [fault for change in opening for fault in _against_opening(change, work)]


def lines_follow(edits: Sequence[tuple[PurchaseOrder, PurchaseOrder]], work: Work) -> None:
    """Updates the lines of an order that goes back to pending, or of a pending one with another vendor."""
    for order, before in edits:
        if order.workflow_status == Status.PENDING != before.workflow_status:
            for days in vendor_terms.former_delivery_days(before):  # Its dates may come from one of those.
                day = due_dates.due_day_after(before, days)
                back_to_pending.lines_unopen(list(order.lines.all()), day, work.actor, was_promised=days is not None)
        if order.workflow_status == Status.PENDING and order.vendor != before.vendor:
            _follow_vendor(order, vendor_terms.terms_for(before, work), vendor_terms.terms_for(order, work), work)


def _is_opening(change: Change[PurchaseOrder]) -> bool:
    is_open = change.record.workflow_status == Status.OPEN
    before = change.stored
    return is_open and (not before or status_unless_closed(before) == Status.PENDING)


def _against_opening(change: Change[PurchaseOrder], work: Work) -> Iterator[Fault]:
    advice = "choose another, or make that one active"
    terms = vendor_terms.terms_for(change.record, work)
    if terms.status not in ("", Vendor.Status.ACTIVE):
        problem = f"its vendor “{terms.vendor}” is {terms.status.lower()}: {advice}"
        yield rule_fault(problem, code="vendorIsInactive", record_id=change.record.id)
    for fund in line_funds.closed_funds(life_cycle.live_lines(change.record) if change.stored else [], work):
        name = name_for("fund", fund.id, work.actor)
        problem = f"the fund “{name}” is {fund.fund_status.lower()}: {advice}"
        yield rule_fault(problem, code="fundNotActive", record_id=change.record.id)


def _follow_vendor(order: PurchaseOrder, old: Terms, new: Terms, work: Work) -> None:
    """Gives the lines the new vendor's account number. Prices were agreed by someone, so they stay."""
    lines = life_cycle.live_lines(order)
    tables.lock(PoLine, [line.id for line in lines])
    account = next(iter(new.accounts), None)
    moved = []
    for line in lines:
        had = (line.vendor_detail or {}).get("vendorAccount")
        if had != account and had not in new.accounts and (had in old.accounts or not had):
            detail = shapes.VENDOR_DETAIL.clean((line.vendor_detail or {}) | {"vendorAccount": account})
            moved.append(rule_writes.altered(line, vendor_detail=detail))
    rule_writes.store(moved, work.actor)
    if moved:
        now = f"the account number {account}" if account else "no account number"
        work.tell(f"{_lines_have(len(moved))} {now} now, as the vendor has changed", order.id)
    if count := sum(_differs(line, old, new) for line in lines):
        usual = [*new.currencies[:1], f"{vendor_terms.percent(new.discount)} off" if new.discount else "no discount"]
        terms = f"another currency or discount than the new vendor's ({', '.join(usual)})"
        work.tell(f"{_lines_have(count)} {terms}. Prices were left as they are: check them", order.id)


def _differs(line: PoLine, old: Terms, new: Terms) -> bool:
    is_foreign = bool(new.currencies) and line.cost["currency"] not in new.currencies
    return is_foreign or (old.discount != new.discount and line.cost.get("discount", 0) != (new.discount or 0))


def _lines_have(count: int) -> str:
    return "1 line has" if count == 1 else f"{count} lines have"
