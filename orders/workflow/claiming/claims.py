"""Claims: recording them, their order in a letter, and how many a piece has had."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from uuid import UUID

from django.db.models import ExpressionWrapper, Q, QuerySet

from folio_storage.database.expressions import BOOLEAN
from folio_storage.records import tables, timestamps
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.natural_order import natural_key
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Piece
from orders.workflow.claiming import due_dates
from orders.workflow.claiming.due_dates import days_overdue
from orders.workflow.statuses import SETTLED


@dataclass
class Lateness:
    """How overdue a piece that is still to come is, and how it has been claimed."""

    is_overdue: bool
    days_overdue: int
    claims: int
    last_claim: date | None


def pieces_claim(pieces: Sequence[Piece], status: str, days: int, work: Work, **notes: str) -> None:
    """Marks claims as sent or delayed. Each piece is late again after that many days."""
    now = timestamps.text(timestamps.now())
    claim = {"receivingStatus": status, "claimingInterval": days, "statusUpdatedDate": now}
    claim |= {name: note for name, note in notes.items() if note}
    spent = notes_sent(pieces)
    anew = {"externalNote": None} | claim
    changes = [storage.amended(piece, anew if piece.id in spent else claim) for piece in pieces]
    steps.save(resource_for(Piece), changes, work)


def notes_sent(pieces: Sequence[Piece]) -> set[UUID]:
    """The pieces whose note to the vendor has gone with an earlier claim."""
    noted = {piece.id: piece for piece in pieces if piece.external_note}
    if not noted:
        return set()
    columns = ("id", "status_updated_date", "external_note")
    earlier = events_of(Piece).filter(tables.among(noted), receiving_status=Piece.Status.CLAIM_SENT).order_by("pgh_id")
    present = Piece.objects.filter(tables.among(noted), receiving_status=Piece.Status.CLAIM_SENT)
    at_each_claim: dict[tuple[UUID, datetime | None], str | None] = {}
    for piece_id, claimed, note in *earlier.values_list(*columns), *present.values_list(*columns):
        at_each_claim.setdefault((piece_id, claimed), note)
    return {piece_id for (piece_id, _), note in at_each_claim.items() if note == noted[piece_id].external_note}


def sent_today() -> Q:
    """The condition that a piece's claim was sent today."""
    return Q(days.on_or_after("status_updated_date", days.from_today()), receiving_status=Piece.Status.CLAIM_SENT)


def in_letter_order(pieces: QuerySet[Piece]) -> list[Piece]:
    return sorted(pieces.select_related("title", "po_line__purchase_order"), key=_place_in_letter)


def lateness_of(pieces: Sequence[Piece]) -> dict[UUID, Lateness]:
    """Returns the lateness of each of the pieces that a vendor owes."""
    awaited = {piece.id: piece for piece in pieces if piece.title_id and piece.receiving_status not in SETTLED}
    if not awaited:
        return {}
    owed = Piece.objects.filter(tables.among(awaited), due_dates.is_owed())
    overdue = dict(owed.values_list("id", ExpressionWrapper(due_dates.out_of_time(), BOOLEAN)))
    claims = _claims_sent([awaited[piece_id] for piece_id in overdue])
    lateness = {}
    for piece_id, is_overdue in overdue.items():
        last = days.day_or_none(max(claims[piece_id], default=None))
        lateness[piece_id] = Lateness(bool(is_overdue), days_overdue(awaited[piece_id]), len(claims[piece_id]), last)
    return lateness


def _place_in_letter(piece: Piece) -> tuple[object, ...]:
    """Sorts by line, title and issue. The year comes before an issue's number, as that may start again."""
    due = days.day_or_none(piece.receipt_date) or date.max
    issue = piece.enumeration or piece.display_summary or ""
    issue_numbers = [natural_key(number) for number in re.findall("[0-9]+", issue)]
    return (
        (natural_key(piece.po_line.po_line_number or ""), piece.po_line_id),
        (natural_key(piece.title.title), piece.title.id) if piece.title else (),
        (due.year, issue_numbers, due, piece.sequence_number or 0, piece.id),
    )


def _claims_sent(pieces: Sequence[Piece]) -> dict[UUID, set[datetime]]:
    """When each was claimed. The history has every claim, whether a page, a file or a program recorded it."""
    sent = Piece.Status.CLAIM_SENT
    states = [
        (piece.id, piece.status_updated_date, piece.created_date) for piece in pieces if piece.receiving_status == sent
    ]
    if edited := [piece.id for piece in pieces if piece.version > 1]:
        earlier = events_of(Piece).filter(tables.among(edited), receiving_status=sent)
        states += earlier.values_list("id", "status_updated_date", "created_date")
    claims = defaultdict(set)
    for piece_id, claimed, created in states:
        claims[piece_id].add(claimed or created)
    return claims
