"""Counters. Each is advanced under a row lock, so no number is handed out twice."""

from uuid import UUID

from django.db import transaction
from django.db.models import Max

from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.registry import resource_for
from folio_storage.records.write import storage
from orders.models import PoNumberCounter, PurchaseOrder, Title
from orders.models.order_numbers import COUNTED_PART

REACH = 5_000  # A counter leaves small gaps. A number further ahead was typed in, and is passed when it comes near.
FIRST_FREE_NUMBER = """
    WITH RECURSIVE tried(number) AS (
        SELECT %s::bigint
        UNION ALL
        SELECT number + 1 FROM tried WHERE (SELECT true FROM orders_purchaseorder WHERE po_number = number::text)
    )
    SELECT max(number) FROM tried
"""


@transaction.atomic
def po_number_take() -> str:
    counter, _ = PoNumberCounter.objects.select_for_update().get_or_create(id=1)
    [(number,)] = tables.rows_of(FIRST_FREE_NUMBER, [_beyond_those_in_use(counter.next_number)])
    PoNumberCounter.objects.update(next_number=number + 1)
    return str(number)


@transaction.atomic
def po_numbers_pass_used() -> None:
    """Moves the counter past the numbers that were typed or loaded, without taking one."""
    counter, _ = PoNumberCounter.objects.select_for_update().get_or_create(id=1)
    PoNumberCounter.objects.update(next_number=_beyond_those_in_use(counter.next_number))


def _beyond_those_in_use(number: int) -> int:
    orders = PurchaseOrder.objects.alias(counted=COUNTED_PART)
    while highest := orders.filter(counted__range=(number, number + REACH)).aggregate(n=Max(COUNTED_PART))["n"]:
        number = highest + 1
    return number


@transaction.atomic
def line_numbers_take(order_id: UUID, count: int, actor: Actor, *, past_used: bool = False) -> range:
    """Takes line numbers. Making a line does not advance the counter, so `past_used` passes those in use."""
    order = storage.lock(resource_for(PurchaseOrder), order_id, actor, Operation.CREATE)
    first = order.next_pol_number
    if first is None or past_used:
        used = [
            int(number.rpartition("-")[2]) for number in order.lines.values_list("po_line_number", flat=True) if number
        ]
        first = max(first or 1, max(used, default=0) + 1)
    storage.advance(order, actor, next_pol_number=first + count)
    return range(first, first + count)


@transaction.atomic
def sequence_numbers_take(title_id: UUID, count: int, actor: Actor, *, past_used: bool = False) -> range:
    title = storage.lock(resource_for(Title), title_id, actor, Operation.CREATE)
    used = title.pieces.values_list("sequence_number", flat=True) if past_used else []
    first = max([title.next_sequence_number, *(number + 1 for number in used if number)])
    storage.advance(title, actor, next_sequence_number=first + count)
    return range(first, first + count)
