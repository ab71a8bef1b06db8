"""The writes that rules make, as against those that people do."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from uuid import UUID

from django.db.models import Max

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from orders.models import Piece, PoLine, PurchaseOrder, Title


def lock_orders_of(line_ids: Collection[UUID]) -> None:
    """Locks the lines' orders. Call it before writing what will be settled, as orders are locked first."""
    storage.lock_parents(resource_for(PoLine), [], line_ids)


def orders_of(lines: Iterable[PoLine]) -> dict[UUID, PurchaseOrder]:
    ids = {line.purchase_order_id for line in lines}
    return {order.id: order for order in PurchaseOrder.objects.filter(tables.among(ids))} if ids else {}


def pieces_of(line_ids: Collection[UUID]) -> dict[UUID, list[Piece]]:
    """Each line's pieces, in their sequence."""
    pieces = defaultdict(list)
    if line_ids:
        found = Piece.objects.filter(tables.among(line_ids, "po_line"))
        for piece in found.order_by("sequence_number", "created_date", "id"):
            pieces[piece.po_line_id].append(piece)
    return pieces


def titles_of(line_ids: Collection[UUID]) -> list[Title]:
    return list(Title.objects.filter(tables.among(line_ids, "po_line"))) if line_ids else []


def altered(record: R, **columns: object) -> R:
    """A copy with those values. The original stays as it is stored."""
    changed = copy.copy(record)
    vars(changed).update(columns)
    return changed


def change_of(record: R, *, expected_version: int | None = None) -> Change[R]:
    """Returns a rule's change to a stored record. A line's titles do not follow it, so direct edits of those stay."""
    titles = frozenset([Title])
    return Change(record, is_new=False, expected_version=expected_version, origin=Origin.RULE, copied_with=titles)


def store(records: Sequence[R], actor: Actor) -> None:
    """Stores records of one kind that a rule has altered, whatever the actor's own rights."""
    if records:
        changes = [change_of(record) for record in records]
        storage.save(resource_for(type(records[0])), changes, actor.without_limits())


def sequence_numbers_take(counts: Mapping[UUID, int], actor: Actor) -> dict[UUID, range]:
    """Takes that many sequence numbers for each title, after any that its pieces have."""
    if not counts:
        return {}
    titles = tables.lock(Title, counts.keys())
    highest = _highest_numbers(counts.keys())
    taken = {}
    for title in titles.values():
        first = max(title.next_sequence_number, (highest.get(title.id) or 0) + 1)
        title.next_sequence_number = first + counts[title.id]
        taken[title.id] = range(first, title.next_sequence_number)
    storage.advance_all(list(titles.values()), actor)
    return taken


def pieces_add(wanted: Mapping[Title, Sequence[Document]], actor: Actor) -> list[Piece]:
    """Adds pieces at the end of each title's sequence."""
    wanted = {title: documents for title, documents in wanted.items() if documents}
    resource = resource_for(Piece)
    now = timestamps.text(timestamps.now())
    taken = sequence_numbers_take({title.id: len(documents) for title, documents in wanted.items()}, actor)
    pieces = []
    for title, documents in wanted.items():
        shared = {"poLineId": str(title.po_line_id), "titleId": str(title.id), "statusUpdatedDate": now}
        numbered = zip(taken[title.id], documents, strict=True)
        pieces += [resource.build(shared | document | {"sequenceNumber": number}) for number, document in numbered]
    storage.save(resource, [Change(piece, is_new=True, origin=Origin.RULE) for piece in pieces], actor)
    return pieces


def pieces_remove(pieces: Iterable[Piece], actor: Actor) -> None:
    storage.delete(resource_for(Piece), [piece.id for piece in pieces], actor.without_limits())


def _highest_numbers(title_ids: Collection[UUID]) -> dict[UUID, int | None]:
    pieces = Piece.objects.filter(tables.among(title_ids, "title"))
    return dict(pieces.values_list("title").annotate(Max("sequence_number")))
