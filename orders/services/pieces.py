"""A piece keeps its title, its status date and its place in its title's sequence."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple
from uuid import UUID

from django.db import transaction

from folio_storage.gateway import runs_alone
from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, Invalid, Kind
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import is_uuid
from folio_storage.records.write.checks import check_reach
from folio_storage.tenants.schemas import current_tenant
from orders.models import Piece, PoLine, Title

logger = logging.getLogger(__name__)


class Move(NamedTuple):
    piece: Piece
    start: int
    end: int


def pieces_prepare(changes: Sequence[Change[Piece]], actor: Actor) -> None:
    _refuse_downgrades(changes)
    _check_other_lines(changes, actor)
    _warn_of_untitled(changes)
    todays = [change for change in changes if change.record.title_id and not change.is_exact]
    now = timestamps.now()
    for change in todays:
        if _status_date_is_ours(change):
            change.record.status_updated_date = now
    _make_room(_moves(todays))


def pieces_find_titles(documents: Sequence[Document], actor: Actor) -> None:
    """Gives a row its line's one title, if it names only the line but says more than a v3.1 piece can."""
    pieces = resource_for(Piece)
    earlier = {*pieces.earlier_layout.shape.members, *pieces.former_names.values()}
    untitled = [
        document
        for document in documents
        if not document.get("titleId") and is_uuid(str(document.get("poLineId")))
        if any(name not in earlier for name in document)
        or document.get("receivingStatus") not in (None, "Expected", "Received")
    ]
    titles = resource_for(Title).readable(actor).filter(po_line__in={piece["poLineId"] for piece in untitled})
    by_line = defaultdict(list)
    for line_id, title_id in titles.values_list("po_line", "id"):
        by_line[str(line_id)].append(str(title_id))
    for document in untitled:
        found = by_line[document["poLineId"].lower()]
        if len(found) == 1:
            document["titleId"] = found[0]


def _refuse_downgrades(changes: Sequence[Change[Piece]]) -> None:
    """Refuses to take a piece back to v3.1, which would silently drop most of it."""
    faults = [
        Fault(Kind.MISSING, "is required once a piece has a title", path="titleId", record_id=change.record.id)
        for change in changes
        if change.stored and change.stored.title_id and not change.record.title_id
    ]
    if faults:
        raise Invalid(*faults)


def _warn_of_untitled(changes: Sequence[Change[Piece]]) -> None:
    """Logs a v3.1 piece behind a gateway. The API's contract allows one, but mod-orders cannot read it."""
    untitled = [change.record.id for change in changes if not change.record.title_id]
    if untitled and not runs_alone():
        message = "A piece was stored without a titleId. mod-orders fails on any list with it, until it is given one."
        fields = {"tenant": current_tenant(), "piece": str(untitled[0]), "pieces": len(untitled)}
        transaction.on_commit(lambda: logger.warning(message, extra={"fields": fields}))


def _check_other_lines(changes: Sequence[Change[Piece]], actor: Actor) -> None:
    """Checks a piece's reach onto its own line, where its title, whose units it follows, is on another."""
    arriving = [
        change.record
        for change in changes
        if change.record.title_id and getattr(change.stored, "po_line_id", None) != change.record.po_line_id
    ]
    if arriving and resource_for(PoLine).is_kept_from(actor):
        title_ids: list[Any] = [piece.title_id for piece in arriving]
        lines: dict[Any, UUID] = dict(Title.objects.filter(id__in=title_ids).values_list("id", "po_line"))
        others = {piece.po_line_id for piece in arriving if lines.get(piece.title_id) != piece.po_line_id}
        check_reach(resource_for(PoLine), others, actor, Operation.CREATE)


def _status_date_is_ours(change: Change[Piece]) -> bool:
    piece, stored = change.record, change.stored
    if stored is None:
        return change.origin is Origin.SINGLE
    left_alone = piece.status_updated_date in (None, stored.status_updated_date)
    return left_alone and piece.receiving_status != stored.receiving_status


def _moves(changes: list[Change[Piece]]) -> list[Move]:
    """Returns the moves in sequence. A new piece comes from its title's end, and a stored one from its place."""
    numbered = [change for change in changes if change.record.sequence_number]
    title_ids = {title_id for change in numbered if change.is_new and (title_id := change.record.title_id)}
    titles = Title.objects.filter(tables.among(title_ids)) if title_ids else Title.objects.none()
    ends = dict(titles.filter(next_sequence_number__gt=1).values_list("id", "next_sequence_number"))
    moves = []
    for change in numbered:
        piece, stored = change.record, change.stored
        if stored is None:
            start = ends.get(piece.title_id)  # type: ignore[arg-type]
        elif stored.title_id == piece.title_id and change.origin is Origin.SINGLE:
            start = stored.sequence_number
        else:
            start = None
        if start and piece.sequence_number and start != piece.sequence_number:
            moves.append(Move(piece, start, piece.sequence_number))
    return moves


def _make_room(moves: list[Move]) -> None:
    """Shifts the stored pieces that each move passes over. The write holds their titles' locks."""
    if not moves:
        return
    passed = Piece.objects.filter(
        title__in={move.piece.title_id for move in moves},
        sequence_number__gte=min(min(move.start, move.end) for move in moves),
        sequence_number__lte=max(max(move.start, move.end) for move in moves),
    ).exclude(id__in=[move.piece.id for move in moves])
    by_title: dict[UUID | None, list[Piece]] = defaultdict(list)
    for piece in passed.order_by("id").select_for_update(no_key=True):
        by_title[piece.title_id].append(piece)
    shifted = {}
    for move in moves:
        low, high = sorted((move.start, move.end))
        for piece in by_title[move.piece.title_id]:
            if piece.sequence_number and low <= piece.sequence_number <= high:
                piece.sequence_number = max(piece.sequence_number + (1 if move.end < move.start else -1), 1)
                shifted[piece.id] = piece
    for piece in shifted.values():
        piece.version += 1
    if shifted:
        tables.update(Piece, list(shifted.values()))
