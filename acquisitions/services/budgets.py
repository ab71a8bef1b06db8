"""A budget's worked-out amounts, by FOLIO's formulas."""

from collections.abc import Sequence
from decimal import Decimal, localcontext

from acquisitions.models import Budget
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.schema.types import MOST_DIGITS

# What FOLIO's transactions have used. Only a budget that came with these has them: here, use is summed from the lines.
USED = ("encumbered", "awaitingPayment", "expenditures", "credits")


def budgets_add_up(changes: Sequence[Change[Budget]], actor: Actor) -> None:
    with localcontext(prec=2 * MOST_DIGITS + 2):
        for change in changes:
            budget = change.record
            budget.allocated = budget.initial_allocation + budget.allocation_to - budget.allocation_from
            budget.total_funding = budget.allocated + budget.net_transfers
            if change.origin is not Origin.COPY and budget.extras.keys() & USED:
                budget.extras |= _remaining(budget)


def _remaining(budget: Budget) -> dict[str, Decimal | int]:
    amounts = (budget.extras.get(name) for name in USED)
    encumbered, awaiting, spent, credited = (amount if isinstance(amount, int | Decimal) else 0 for amount in amounts)
    used = encumbered + awaiting + spent - credited
    return {
        "available": budget.total_funding - used,
        "unavailable": max(used, 0),
        "cashBalance": budget.total_funding - spent + credited,
    }
