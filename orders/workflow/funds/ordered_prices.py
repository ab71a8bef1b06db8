"""A line's price as the vendor was given it, before the receiving desk corrected it to what was paid."""

import copy
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db.models import Max

from folio_storage.records import tables
from folio_storage.records.history import events_of
from folio_storage.records.schema.documents import Document
from orders.models import Carryover, PoLine
from orders.workflow.funds import paid_prices, rates
from orders.workflow.lines import prices


class Ordered(NamedTuple):
    lines: dict[UUID, PoLine]  # Not for saving.
    has_former_prices: bool  # Whether some have a price from before a correction.
    has_corrected_prices: bool  # Whether some were edited after one, and so have the price that they have now.


def lines_as_ordered(lines: Sequence[PoLine]) -> Ordered:
    """From the history. A cost that someone has edited since, or that a subscription was renewed at, is a new order."""
    found = {line.id: line for line in lines}
    at_the_desk = events_of(PoLine).filter(tables.among(found), pgh_context__via=paid_prices.DESK)
    if not (corrected := set(at_the_desk.values_list("id", flat=True))):
        return Ordered(found, False, False)
    renewals = Carryover.objects.filter(tables.among(corrected, "po_line_id"), is_renewal=True)
    renewed: dict[UUID, datetime] = dict(renewals.values_list("po_line_id").annotate(Max("created_date")))
    events = events_of(PoLine).filter(tables.among(corrected)).order_by("-pgh_id")
    former, edited, stuck = set(), set(), set()
    later_day = {line_id: found[line_id].updated_date for line_id in corrected}
    for line_id, cost, context, saved in events.values_list("id", "cost", "pgh_context", "updated_date"):
        changed, later_day[line_id] = later_day[line_id], saved  # An event holds the state before its change.
        if line_id in renewed and changed and changed <= renewed[line_id]:
            continue
        if (context or {}).get("via") != paid_prices.DESK:
            if _terms(cost) != _terms(found[line_id].cost):
                edited.add(line_id)
        elif line_id in edited:
            stuck.add(line_id)
        else:
            found[line_id] = copy.copy(found[line_id])
            found[line_id].cost = cost
            former.add(line_id)
    return Ordered(found, bool(former), bool(stuck))


def _terms(cost: Document) -> Document:
    ignored = (rates.RATE, prices.ESTIMATE) if prices.is_listed(cost) else (rates.RATE,)
    return {name: value for name, value in cost.items() if name not in ignored}
