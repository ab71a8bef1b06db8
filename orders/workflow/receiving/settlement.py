"""Works out pieces and statuses from what is stored, whichever way it came. Settling twice changes nothing."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.records import tables, timestamps
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Cancellation, Piece, PoLine, PurchaseOrder, Title
from orders.workflow import rule_writes, statuses
from orders.workflow.claiming import due_dates
from orders.workflow.lines import copies, online_access, propagation, vendor_terms
from orders.workflow.lines.copies import Copy
from orders.workflow.problems import copies_in_words
from orders.workflow.receiving import receipts
from orders.workflow.statuses import Receipt, Tally

Orders = dict[UUID, PurchaseOrder]


def lines_settle(line_ids: list[UUID], work: Work) -> None:
    """Brings the lines' terms, pieces and statuses in step. Ids that name no stored line are passed over."""
    rule_writes.lock_orders_of(line_ids)
    lines = list(tables.lock(PoLine, line_ids).values())
    if not lines:
        return
    orders = rule_writes.orders_of(lines)
    tallies = statuses.tallies_of(line_ids)
    counted = {line.id for line in lines if _keeps_pieces(line, orders[line.purchase_order_id], tallies[line.id])}
    vendor_terms.terms_of((orders[line.purchase_order_id].vendor for line in lines if line.id in counted), work)
    dated = [line for line in lines if line.id in counted and _needs_date(line, orders[line.purchase_order_id], work)]
    to_date = {line.id for line in dated if _is_awaited(line, orders[line.purchase_order_id], tallies[line.id])}
    lines = _settle_terms(lines, orders, to_date, work)
    uneven = [line for line in lines if line.id in counted and any(copies.shortfalls(line, tallies[line.id]).values())]
    if uneven:
        _match_copies(uneven, tallies, work)
        tallies = statuses.tallies_of(line_ids)
    _settle_statuses(lines, orders, tallies, work)


def _keeps_pieces(line: PoLine, order: PurchaseOrder, tally: Tally) -> bool:
    """Whether its pieces follow its copies. One that is fully received without any is not awaited again."""
    return copies.is_counted(line, order) and bool(tally.pieces or line.receipt_status != Receipt.FULLY_RECEIVED)


def _needs_date(line: PoLine, order: PurchaseOrder, work: Work) -> bool:
    """Whether it must have a date. One that is not claimed gets its vendor's only on opening, and may lose it."""
    is_opening = line.receipt_status == Receipt.PENDING
    return line.claiming_active or (is_opening and vendor_terms.terms_for(order, work).delivery_days is not None)


def _is_awaited(line: PoLine, order: PurchaseOrder, tally: Tally) -> bool:
    """Whether it is still awaited by the status that it is about to get, as the stored one may be behind."""
    settled = statuses.settled_statuses(line, order, tally, copies.missing_pieces(line, tally))
    return settled.receipt_status != Receipt.FULLY_RECEIVED


def _settle_terms(lines: Sequence[PoLine], orders: Orders, to_date: set[UUID], work: Work) -> list[PoLine]:
    """Returns the lines, each in agreement with its e-resource, and with a date if it needs one."""
    eresources = online_access.eresources_of([line.id for line in lines if online_access.is_online(line)])
    settled = []
    for line in lines:
        if line.id in eresources:
            line = online_access.with_missing_terms(line, eresources[line.id])
        if line.id in to_date:
            order = orders[line.purchase_order_id]
            for piece_format in copies.KINDS[line.order_format].values():
                if not due_dates.due_day(line, piece_format):
                    usual = due_dates.due_day_after(order, vendor_terms.terms_for(order, work).delivery_days)
                    line = propagation.with_due_day(line, piece_format, usual)
        settled.append(line)
    edits = [(line, before) for line, before in zip(settled, lines, strict=True) if line is not before]
    propagation.lines_redate(edits, work.actor)
    online = [line for line in settled if online_access.is_online(line)]
    online_access.eresources_set([(line, online_access.line_terms(line)) for line in online], work.actor)
    return settled


def _match_copies(lines: Sequence[PoLine], tallies: dict[UUID, Tally], work: Work) -> None:
    pieces = rule_writes.pieces_of([line.id for line in lines])
    wanted: dict[PoLine, list[Document]] = {}
    spared = []
    for line in lines:
        lacking, spare = _differences(line, pieces[line.id], tallies[line.id])
        if lacking:
            wanted[line] = [_piece_for(line, copy) for copy in lacking]
        spared += spare
        _tell(line, tallies[line.id], len(lacking), len(spare), work)
    titles = _titles_of(list(wanted), work)
    rule_writes.pieces_remove(spared, work.actor)
    added = rule_writes.pieces_add({titles[line.id]: new for line, new in wanted.items()}, work.actor.without_limits())
    work.notes += receipts.cautions([piece for piece in added if piece.receiving_status == Piece.Status.RECEIVED])


def _differences(line: PoLine, pieces: Sequence[Piece], tally: Tally) -> tuple[list[Copy], list[Piece]]:
    """The copies that need a piece, and the pieces that can be spared."""
    lacking, spare = [], []
    for quantity, short in copies.shortfalls(line, tally).items():
        own = [piece for piece in pieces if not piece.supplement and copies.kind_of(line, piece.format) == quantity]
        ordered = copies.ordered_copies(line)
        for copy in [copy for copy in ordered if copies.kind_of(line, copy.format) != quantity]:
            del ordered[copy]
        lacking += copies.copies_lacking(ordered, own, short)
        spare += copies.pieces_to_spare(line, own, -short)
    return lacking, spare


def _piece_for(line: PoLine, copy: Copy) -> Document:
    due = due_dates.due_day(line, copy.format)
    piece = {"format": copy.format, "receiptDate": due and days.text(due)} | copies.place_fields(line, copy.place)
    if copy.format == Piece.Format.ELECTRONIC and online_access.is_activated(line):
        piece |= {"receivingStatus": Piece.Status.RECEIVED.value, "receivedDate": timestamps.text(timestamps.now())}
    return piece


def _titles_of(lines: Sequence[PoLine], work: Work) -> dict[UUID, Title]:
    """Returns each line's first title. A line whose title was deleted makes a new one."""
    if not lines:
        return {}
    titles = Title.objects.filter(tables.among([line.id for line in lines], "po_line")).order_by("-created_date", "-id")
    found = {title.po_line_id: title for title in titles}
    if untitled := [storage.amended(line, {}) for line in lines if line.id not in found]:
        storage.save(resource_for(PoLine), untitled, work.actor.without_limits())
        return {title.po_line_id: title for title in titles.all()}
    return found


def _tell(line: PoLine, tally: Tally, added: int, removed: int, work: Work) -> None:
    """Tells of pieces that were added or removed, except on opening and in a load, where that is expected."""
    if line.receipt_status == Receipt.PARTIALLY_RECEIVED and not tally.pieces:
        work.tell(f"“{line}” was partially received, but has no pieces to say which. All its copies are expected")
    elif line.receipt_status != Receipt.PENDING and not work.is_forgiving:
        orders = f"“{line}” orders {copies_in_words(copies.ordered_copies(line).total())}"
        for count, what in (added, "added"), (removed, "removed"):
            if count:
                work.tell(f"{orders}, so {'1 piece was' if count == 1 else f'{count} pieces were'} {what}")


def _settle_statuses(lines: Sequence[PoLine], orders: Orders, tallies: dict[UUID, Tally], work: Work) -> None:
    changed, live = [], []
    for line in lines:
        tally = tallies[line.id]
        new = statuses.settled_statuses(line, orders[line.purchase_order_id], tally, copies.missing_pieces(line, tally))
        if new != statuses.statuses_of(line):
            changed.append(rule_writes.altered(line, **new._asdict()))
            if new.receipt_status == Receipt.FULLY_RECEIVED != line.receipt_status:
                changed[-1].receipt_date = tally.last_received or timestamps.now()
            elif line.receipt_status == Receipt.FULLY_RECEIVED != new.receipt_status:
                changed[-1].receipt_date = None
        if statuses.CANCELLED not in new:
            live.append(line.id)
    rule_writes.store(changed, work.actor)
    Cancellation.objects.filter(tables.among(live, "po_line_id")).delete()
