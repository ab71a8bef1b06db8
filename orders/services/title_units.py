"""A title has units of its own, which also protect its pieces. Where they are its order's, they follow the order's.

Behind a gateway they do not, as in FOLIO.
"""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from uuid import UUID

from folio_storage.gateway import runs_alone
from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.write import storage
from orders.models import PoLine, PurchaseOrder, Title


class UnitChange(NamedTuple):
    old: list[UUID]
    new: list[UUID]


def orders_pass_units_on(changes: Sequence[Change[PurchaseOrder]], actor: Actor) -> None:
    by_order = {
        change.record.id: UnitChange(change.stored.acq_unit_ids, change.record.acq_unit_ids)
        for change in changes
        if change.stored and change.alters("acq_unit_ids") and Title not in change.copied_with
    }
    if by_order and runs_alone():
        lines = PoLine.objects.filter(tables.among(by_order, "purchase_order")).values_list("id", "purchase_order")
        _titles_follow({line_id: by_order[order_id] for line_id, order_id in lines}, actor)


def moved_lines_pass_units_on(changes: Sequence[Change[PoLine]], actor: Actor) -> None:
    moves = {
        change.record.id: (change.stored.purchase_order_id, change.record.purchase_order_id)
        for change in changes
        if change.stored and change.alters("purchase_order_id")
    }
    if moves and runs_alone():
        units = _units_of({order_id for orders in moves.values() for order_id in orders})
        _titles_follow({line_id: UnitChange(units[old], units[new]) for line_id, (old, new) in moves.items()}, actor)


def arriving_titles_take_units(changes: Sequence[Change[Title]]) -> None:
    """Gives a restored or moved title its order's units, unless it had some of its own."""
    arriving = [change for change in changes if change.origin is Origin.RESTORE]
    arriving += [change for change in changes if change.stored and change.alters("po_line_id")]
    if not (arriving and runs_alone()):
        return
    line_ids = {state.po_line_id for change in arriving for state in (change.record, change.stored) if state}
    orders = dict(PoLine.objects.filter(tables.among(line_ids)).values_list("id", "purchase_order"))
    units = _units_of(orders.values())
    former = list(events_of(PurchaseOrder).filter(id__in=units).values_list("id", "acq_unit_ids").distinct())
    for change in arriving:
        title = change.record
        order_id = orders[title.po_line_id]
        if change.stored:
            inherited = [units[orders[change.stored.po_line_id]]]
        else:
            inherited = [[], *(unit_ids for former_id, unit_ids in former if former_id == order_id)]
        if set(title.acq_unit_ids) in map(set, inherited):
            title.acq_unit_ids = units[order_id]


def _units_of(order_ids: Iterable[UUID]) -> dict[UUID, list[UUID]]:
    return dict(PurchaseOrder.objects.filter(tables.among(set(order_ids))).values_list("id", "acq_unit_ids"))


def _titles_follow(by_line: Mapping[UUID, UnitChange], actor: Actor) -> None:
    tables.lock(PoLine, by_line.keys())
    changes = []
    for stored in tables.lock(Title, by_line.keys(), by="po_line_id").values():
        old, new = by_line[stored.po_line_id]
        if set(stored.acq_unit_ids) == set(old) != set(new):
            title = copy.copy(stored)
            title.acq_unit_ids = new
            changes.append(Change(title, is_new=False, origin=Origin.RULE, stored=stored))
    storage.save_locked(resource_for(Title), changes, actor.without_limits())
