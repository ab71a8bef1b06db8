"""Receiving, unreceiving and writing off pieces."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q

from folio_storage.records import tables
from folio_storage.records.changes import Origin
from folio_storage.records.errors import Fault, Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Piece, PoLine, PurchaseOrder, Title
from orders.workflow import rule_writes
from orders.workflow.claiming import due_dates
from orders.workflow.lines import copies
from orders.workflow.problems import copies_in_words
from orders.workflow.statuses import LIVE, SETTLED

Status = Piece.Status
IN_SEQUENCE = ("sequence_number", "receipt_date", "created_date", "id")
_ISSUE = ("enumeration", "chronology", "display_summary")


class Arrival(NamedTuple):
    """What a list says has come of a line, in all."""

    copies: int | None  # None for all of them.
    day: str | None


def of_title(title: Title) -> Q:
    """The condition that a piece is the title's. A v3.1 piece has none, and goes with every title of its line."""
    return Q(title=title) | Q(title=None, po_line=title.po_line_id)


def by_title(pieces: Iterable[Piece], titles: Sequence[Title]) -> dict[UUID, list[Piece]]:
    """Sorts pieces by title, each once. So here a v3.1 piece goes with the first of its line's titles."""
    first_titles = {title.po_line_id: title.id for title in reversed(titles)}
    sorted_out: dict[UUID, list[Piece]] = {title.id: [] for title in titles}
    for piece in pieces:
        title_id = piece.title_id or first_titles.get(piece.po_line_id)
        if title_id in sorted_out:
            sorted_out[title_id].append(piece)
    return sorted_out


def still_to_come(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in pieces if piece.receiving_status not in SETTLED]


def awaited_titles(titles: Sequence[Title]) -> list[Title]:
    """Returns the titles on which a vendor still owes a piece."""
    pieces = due_dates.still_awaited(Piece.objects.filter(title__in=titles))
    awaited = set(pieces.values_list("title", flat=True).distinct())
    return [title for title in titles if title.id in awaited]


def count_received(pieces: Iterable[Piece]) -> int:
    return sum(piece.receiving_status == Status.RECEIVED for piece in pieces)


def is_received_already(pieces: Iterable[Piece], status: str) -> bool:
    """Whether any has come, and so may not be given that status at the desk. It can only be expected again."""
    return status != Status.EXPECTED and count_received(pieces) > 0


def is_received_now(fields: Document) -> bool:
    """Whether the received date is today's. It is then left out, so that the piece gets the time too."""
    return fields.get("receivedDate") == days.text(days.from_today())


def copies_receive(arrivals: Mapping[UUID, Arrival], work: Work) -> int:
    """Receives what has come of each line, and returns how many pieces that took. Earlier ones count."""
    pieces = rule_writes.pieces_of(arrivals.keys())
    changes = []
    for line in PoLine.objects.filter(tables.among(arrivals)).only("po_line_number", "title_or_package"):
        count, day = arrivals[line.id]
        own = [piece for piece in pieces[line.id] if not piece.supplement]
        awaited, received = still_to_come(own), count_received(own)
        wanted = len(awaited) if count is None else max(count - received, 0)
        if wanted > len(awaited) or not own:
            work.tell(f"not all that has come of “{line}” was received, as the line does not expect it")
        fields = {"receivingStatus": Status.RECEIVED.value, "receivedDate": day}
        changes += [replace(storage.amended(piece, fields), origin=Origin.LOAD) for piece in awaited[:wanted]]
    return len(steps.save(resource_for(Piece), changes, work))


def pieces_set_status(
    pieces: Sequence[Piece],
    status: str,
    work: Work,
    barcodes: Mapping[UUID, str] | None = None,
    details: Mapping[UUID, Document] | None = None,
) -> None:
    """Receives, unreceives or writes off pieces. `details` are more fields for each, such as its location."""
    changes = []
    for piece in pieces:
        if piece.title_id is None and status not in (Status.RECEIVED, Status.EXPECTED):
            problem = f"“{piece}” is a v3.1 piece, which can only be expected or received"
            raise Refused(rule_fault(problem, code="pieceWithoutTitle"))
        if piece.receiving_status != status:
            fields = {"receivingStatus": str(status), "receivedDate": None} | (details or {}).get(piece.id, {})
            if not piece.title_id:
                fields.pop("callNumber", None)
            elif barcodes and piece.id in barcodes:
                fields["barcode"] = barcodes[piece.id]
            if piece.holding_id and fields.get("locationId") not in (None, str(piece.location_id)):
                fields["holdingId"] = None  # A holding is at one location.
            changes.append(storage.amended(piece, fields))
    steps.save(resource_for(Piece), changes, work)


def piece_add(title: Title, fields: Document, work: Work) -> Piece:
    """Adds a piece to a title. With a received date, it is received at once."""
    document = {name: value for name, value in fields.items() if value}
    if is_received_now(document):
        document |= {"receivingStatus": Status.RECEIVED.value, "receivedDate": None}
    return steps.create(
        resource_for(Piece), document | {"titleId": str(title.id), "poLineId": str(title.po_line_id)}, work
    )


def surpluses(arrived: Sequence[Piece]) -> list[Fault]:
    """Tells where stored arrivals make more copies than were ordered. A serial's issues each count alone."""
    arrived = [piece for piece in arrived if not piece.supplement]
    if not arrived:
        return []
    lines = PoLine.objects.in_bulk({piece.po_line_id for piece in arrived})
    stored = Piece.objects.filter(tables.among(lines, "po_line"), receiving_status=Status.RECEIVED)
    stored = stored.exclude(supplement=True).only("po_line", "title", "format", *_ISSUE)
    counts = Counter(_copy_of(lines[piece.po_line_id], piece) for piece in stored)
    notes = {}
    for piece in arrived:
        line = lines.get(piece.po_line_id)
        if line and (copy := _copy_of(line, piece)):
            ordered = line.cost.get(copies.kind_of(line, piece.format), 0)
            if 0 < ordered < counts[copy]:
                name = f"{piece} of “{line}”" if line.checkin_items or line.is_package else f"“{line}”"
                come = f"{copies_in_words(counts[copy])} of {name} have come"
                problem = f"{come}, but only {ordered} {'was' if ordered == 1 else 'were'} ordered"
                notes[copy] = rule_fault(problem, code="surplusCopies")
    return list(notes.values())


def cautions(pieces: Sequence[Piece]) -> list[Fault]:
    """What must be read before these are received. A v3.1 piece goes by its line's titles."""
    if not pieces:
        return []
    title_ids = {piece.title_id for piece in pieces if piece.title_id}
    untitled = {piece.po_line_id for piece in pieces if not piece.title_id}
    titles = Title.objects.filter(Q(tables.among(title_ids)) | Q(tables.among(untitled, "po_line")))
    must_acknowledge = Q(is_acknowledged=True) | Q(po_line__details__isAcknowledged=True)
    noted = titles.filter(must_acknowledge, receiving_note__gt="").order_by("title", "id")
    cancelled = PoLine.objects.filter(~LIVE, tables.among({piece.po_line_id for piece in pieces})).order_by("id")
    notes = [rule_fault(note_caution(title), code="receivingNote") for title in noted]
    return notes + [rule_fault(cancellation_caution(line), code="lineCancelled") for line in cancelled]


def before_opening(pieces: Sequence[Piece]) -> list[Fault]:
    """Returns a fault for each order that is still pending, and has some of these received all the same."""
    lines = PoLine.objects.filter(purchase_order__workflow_status=PurchaseOrder.Status.PENDING)
    lines = lines.filter(tables.among({piece.po_line_id for piece in pieces}))
    numbers = set(lines.values_list("purchase_order__po_number", flat=True)) if pieces else set()
    return [
        rule_fault(f"order {number} has received pieces, but is still pending", code="orderPending")
        for number in sorted(filter(None, numbers))
    ]


def note_to_acknowledge(title: Title) -> str:
    """Returns the title's receiving note as a caution, if it must be read first."""
    on_its_line = (title.po_line.details or {}).get("isAcknowledged")
    return note_caution(title) if title.receiving_note and (title.is_acknowledged or on_its_line) else ""


# A page sends these back to show that they were read, so they are on one line.


def note_caution(title: Title) -> str:
    return " ".join(f"Receiving note for “{title}”: {title.receiving_note}".split())


def cancellation_caution(line: PoLine) -> str:
    return " ".join(f"The line “{line}” is cancelled".split())


def _copy_of(line: PoLine, piece: Piece) -> tuple[object, ...] | None:
    """Returns a key that copies of one thing share. Pieces that come one by one have none, unless described."""
    kind = copies.kind_of(line, piece.format)
    issue = [getattr(piece, column) for column in _ISSUE]
    if not (line.checkin_items or line.is_package):
        return line.id, kind
    return (line.id, kind, piece.title_id, *issue) if any(issue) else None
