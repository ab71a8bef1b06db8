"""What happens when a person saves or deletes a piece."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from uuid import UUID

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days, types
from folio_storage.records.workflow.hooks import Draft, Rows, Work, Workflow
from orders.models import Piece, PoLine, Title
from orders.services.late_pieces import CLAIMED
from orders.workflow import problems, rule_writes
from orders.workflow.claiming import due_dates
from orders.workflow.claiming.due_dates import CLAIM_DAYS
from orders.workflow.funds import carryovers
from orders.workflow.lines import copies, product_numbers
from orders.workflow.lists import retired
from orders.workflow.receiving import receipts
from orders.workflow.receiving.settlement import lines_settle
from orders.workflow.receiving.stored_pieces import pieces_recognise
from orders.workflow.statuses import RECEIVED, SETTLED, Receipt

Status = Piece.Status


class PlainPieceWorkflow(Workflow[Piece]):
    """Fills in a piece's line and status, which is all that happens inside FOLIO."""

    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        _put_on_their_titles_lines(drafts, work.actor)
        for document, before, given in drafts:
            if "receivedDate" in given and document.get("receivingStatus") not in SETTLED:
                if before.get("receivingStatus") == Status.RECEIVED and "receivingStatus" in given:
                    work.tell("a piece with a received date stays Received: empty the date to unreceive it")
                document["receivingStatus"] = Status.RECEIVED.value

    def hold(self, records: Sequence[Piece]) -> None:
        if records:
            stored = Piece.objects.filter(tables.among([piece.id for piece in records]))
            rule_writes.lock_orders_of(
                {*stored.values_list("po_line", flat=True), *(piece.po_line_id for piece in records)}
            )


class PieceWorkflow(PlainPieceWorkflow):
    def recognise(self, rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
        return pieces_recognise(rows, is_taken, actor)

    def complete(self, changes: Sequence[Change[Piece]], work: Work) -> None:
        for change in changes:
            _complete_status(change)
        _complete_dates([change.record for change in changes])
        added = [change.record for change in changes if change.is_new and change.origin is Origin.SINGLE]
        for piece in added:
            if piece.title_id and not piece.sequence_number:
                taken = rule_writes.sequence_numbers_take({piece.title_id: 1}, work.actor)
                piece.sequence_number = taken[piece.title_id][0]

    def problems(self, record: Piece) -> list[Fault]:
        return problems.piece_problems(record)

    def objections(self, changes: Sequence[Change[Piece]], work: Work) -> list[Fault]:
        if not work.is_forgiving and any(change.record.barcode and change.alters("barcode") for change in changes):
            # Or two desks could each find the same barcode free.
            tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' barcodes'))", [])
        faults = problems.taken_values(changes, "barcode", "piece", " (search Pieces for it)")
        faults += retired.objections(changes, work)
        if work.is_forgiving:
            faults += receipts.before_opening([change.record for change in changes if _arrives(change)])
        faults += _against_spare_pieces([change for change in changes if change.is_new])
        if not faults or work.is_forgiving:
            labelled = [
                change.record
                for change in changes
                if change.record.barcode and change.alters("barcode") and not change.is_exact
            ]
            arriving = [change.record for change in changes if _arrives(change)]
            work.must_see([*product_numbers.cautions(labelled, work.actor), *receipts.cautions(arriving)])
        return faults

    def follow(self, changes: Sequence[Change[Piece]], work: Work) -> None:
        moved = [change.stored for change in changes if change.stored and change.alters("po_line_id")]
        self.before_delete(moved, work)
        work.notes += receipts.surpluses([change.record for change in changes if _arrives(change)])
        work.at_the_end(lines_settle, (change.record.po_line_id for change in changes))
        unreceived = (change.record for change in changes if _is_unreceived(change))
        work.at_the_end(carryovers.copies_kept_tell, (piece.po_line_id for piece in unreceived))

    def before_delete(self, records: Sequence[Piece], work: Work) -> None:
        if records:
            _forget_receipt({piece.po_line_id for piece in records}, [piece.id for piece in records], work.actor)
            work.at_the_end(lines_settle, (piece.po_line_id for piece in records))
            received = (piece for piece in records if piece.receiving_status == Status.RECEIVED)
            work.at_the_end(carryovers.copies_kept_tell, (piece.po_line_id for piece in received))


def _arrives(change: Change[Piece]) -> bool:
    is_received = change.record.receiving_status == Status.RECEIVED
    return is_received and change.alters("receiving_status") and not change.is_exact


def _is_unreceived(change: Change[Piece]) -> bool:
    was_received = change.stored is not None and change.stored.receiving_status == Status.RECEIVED
    return was_received and change.alters("receiving_status")


def _put_on_their_titles_lines(drafts: Sequence[Draft], actor: Actor) -> None:
    """Puts a piece that has a new title on that title's line, unless a loaded row names a line."""
    moving = [
        document
        for document, before, given in drafts
        if "poLineId" not in given and document.get("titleId") != before.get("titleId")
        if types.is_uuid(str(document.get("titleId")))
    ]
    titles = resource_for(Title).readable(actor).filter(id__in=[document["titleId"] for document in moving])
    lines = dict(titles.values_list("id", "po_line")) if moving else {}
    for document in moving:
        if line_id := lines.get(UUID(document["titleId"])):
            document["poLineId"] = str(line_id)


def _complete_status(change: Change[Piece]) -> None:
    piece, before = change.record, change.stored
    was_received = before is not None and before.receiving_status == Status.RECEIVED
    if was_received and piece.receiving_status != Status.RECEIVED:
        piece.received_date = None
    elif piece.received_date and change.alters("received_date") and piece.receiving_status not in SETTLED:
        piece.receiving_status = Status.RECEIVED.value
    elif piece.receiving_status == Status.RECEIVED and not was_received and change.origin is not Origin.LOAD:
        piece.received_date = piece.received_date or timestamps.now()  # A file may tell of any day in the past.
    is_redated = before is not None and days.day_or_none(piece.receipt_date) != days.day_or_none(before.receipt_date)
    is_claimed_anew = change.alters("receiving_status") or change.alters("claiming_interval")
    if before and is_redated and not is_claimed_anew:
        if due_dates.is_back_as_late(before):
            piece.receiving_status = Status.EXPECTED.value
        elif wait := due_dates.days_until_due(before, days.day_or_none(piece.receipt_date)):
            piece.claiming_interval = wait
    if piece.receiving_status in CLAIMED:
        if piece.claiming_interval is None:
            piece.claiming_interval = getattr(before, "claiming_interval", None) or CLAIM_DAYS
        if not before and not piece.status_updated_date:
            piece.status_updated_date = timestamps.now()


def _complete_dates(pieces: Sequence[Piece]) -> None:
    """Gives each undated copy that is to be claimed its line's date."""
    undated = [piece for piece in pieces if piece.title_id and not piece.receipt_date]
    undated = [piece for piece in undated if piece.receiving_status not in SETTLED]
    lines = PoLine.objects.filter(claiming_active=True).in_bulk({piece.po_line_id for piece in undated})
    for piece in undated:
        line = lines.get(piece.po_line_id)
        if line and copies.has_piece_per_copy(line) and (due := due_dates.due_day(line, piece.format)):
            piece.receipt_date = days.instant(due)


def _against_spare_pieces(added: Sequence[Change[Piece]]) -> list[Fault]:
    """Refuses a blank piece beyond its line's copies, as settling would remove it again at once."""
    blank = [change for change in added if not any(getattr(change.record, column) for column in copies.OWN_DETAILS)]
    lines = PoLine.objects.select_related("purchase_order").in_bulk({change.record.po_line_id for change in blank})
    counted = {line.id: line for line in lines.values() if copies.is_counted(line, line.purchase_order)}
    stored = rule_writes.pieces_of(counted)
    faults = []
    loaded: Counter[tuple[UUID, str]] = Counter()
    for change in blank:
        piece = change.record
        line = counted.get(piece.po_line_id)
        if not line or not copies.is_untouched(piece, line):
            continue
        quantity = copies.kind_of(line, piece.format)
        others = [
            other
            for other in stored[line.id]
            if not other.supplement and copies.kind_of(line, other.format) == quantity
        ]
        if change.origin is Origin.LOAD:  # It takes the place of an untouched one.
            loaded[line.id, quantity] += 1
            others = [other for other in others if not copies.is_untouched(other, line)]
        ordered = line.cost.get(quantity, 0)
        if len(others) + max(loaded[line.id, quantity], 1) > ordered:
            problem = (
                f"“{line}” orders {problems.copies_in_words(ordered)} and has a piece for each, so a blank one is not "
                "kept. Raise the line's quantity, or say what this piece is"
            )
            faults.append(rule_fault(problem, code="blankPiece", record_id=piece.id))
    return faults


def _forget_receipt(line_ids: Collection[UUID], leaving: Collection[UUID], actor: Actor) -> None:
    """Makes a line that loses its last piece awaited again, as settling believes a line without pieces."""
    staying = Piece.objects.filter(tables.among(line_ids, "po_line")).exclude(tables.among(leaving)).values("po_line")
    emptied = PoLine.objects.filter(tables.among(line_ids), receipt_status__in=RECEIVED).exclude(id__in=staying)
    awaiting = {"receipt_status": Receipt.AWAITING_RECEIPT.value, "receipt_date": None}
    rule_writes.store([rule_writes.altered(line, **awaiting) for line in emptied], actor)
