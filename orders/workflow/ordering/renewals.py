"""Renewing an ongoing order for another term."""

from collections.abc import Mapping
from datetime import date, timedelta
from uuid import UUID

from dateutil.relativedelta import relativedelta

from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import PoLine, PurchaseOrder, Title
from orders.workflow.funds import carryovers, overspending
from orders.workflow.lines import prices
from orders.workflow.ordering import life_cycle
from orders.workflow.problems import BELIEVABLE_YEARS
from orders.workflow.statuses import Status

DAY = timedelta(1)


def can_renew(order: PurchaseOrder) -> bool:
    return order.workflow_status == Status.OPEN and order.order_type == PurchaseOrder.Type.ONGOING


def stated_renewal_day(order: PurchaseOrder) -> date | None:
    day = days.day_or_none((order.ongoing or {}).get("renewalDate"))
    return day if day and day.year in BELIEVABLE_YEARS else None


def renewal_day(order: PurchaseOrder) -> date:
    """When its present term ends, or today if it has no believable date."""
    return stated_renewal_day(order) or days.from_today()


def next_renewal_day(order: PurchaseOrder) -> date:
    """Returns the end of the next term. An interval of 365 days means a year, also a leap year."""
    interval = (order.ongoing or {}).get("interval") or 0
    years, rest = divmod(interval if 0 < interval < 36_500 else 365, 365)
    is_whole_years = years and rest <= years
    return renewal_day(order) + (relativedelta(years=years) if is_whole_years else relativedelta(days=interval))


def order_renew(order_id: UUID, ending: date, until: date, new_prices: Mapping[UUID, Document], work: Work) -> None:
    """Renews an order until that day, with any new unit prices by line, named as in a line's cost.

    `ending` is the renewal date that the person saw, so that sending a form twice renews once.
    """
    order = life_cycle.order_lock(order_id, work, Status.OPEN)
    if not can_renew(order):
        raise Refused(rule_fault("it is not an ongoing order", code="orderNotOngoing"))
    if ending != renewal_day(order):
        raise Refused(rule_fault(f"someone has just renewed it until {renewal_day(order)}", code="alreadyRenewed"))
    if until <= ending:
        raise Refused(rule_fault(f"the new renewal date must be after {ending}", code="renewalNotLater"))
    term = relativedelta(until, ending)
    term = relativedelta(days=(until - ending).days) if term.days else term
    ongoing = _moved_on(order.ongoing or {}, term, "reviewDate") | {"renewalDate": days.text(until)}
    lines = life_cycle.live_lines(order)
    overspending.term_watch(lines, ending + DAY, work)
    carryovers.term_end(order, ending, work)
    steps.amend([order], {"ongoing": ongoing}, work)
    edits = []
    for line in lines:
        cost = line.cost | new_prices.get(line.id, {})
        details = line.details and _moved_on(line.details, term, "subscriptionFrom", "subscriptionTo")
        if (cost, details) != (line.cost, line.details):
            shares = prices.shares_at(line, cost)
            edits.append(storage.amended(line, {"cost": cost, "details": details, "fundDistribution": shares}))
    steps.save(resource_for(PoLine), edits, work)
    for title in Title.objects.filter(po_line__in=[line.id for line in lines if line.is_package]):
        stored = resource_for(Title).document(title)
        moved = _moved_on(stored, term, "subscriptionFrom", "subscriptionTo")
        if moved != stored:
            steps.amend([title], moved, work)
    steps.finish(work)


def _moved_on(document: Document, term: relativedelta, *names: str) -> Document:
    """Moves those dates on by a term. A month's last day stays the last, and “never” stays as it is."""
    moved = {}
    for name in names:
        if (day := days.day_or_none(document.get(name))) and day.year in BELIEVABLE_YEARS:
            moved[name] = days.text(day + DAY + term - DAY if (day + DAY).day == 1 else day + term)
    return document | moved
