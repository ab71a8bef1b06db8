"""What a change to an order or a line carries on to the records under it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date

from folio_storage.records.actor import Actor
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from orders.models import Piece, PoLine, PurchaseOrder, shapes
from orders.workflow import rule_writes
from orders.workflow.claiming import due_dates
from orders.workflow.lines import copies, numbers
from orders.workflow.lines.copies import Copy
from orders.workflow.statuses import SETTLED

Edited = tuple[PoLine, PoLine]  # A line as it is, and as it was.


def order_pass_on(order: PurchaseOrder, before: PurchaseOrder, actor: Actor) -> None:
    """Carries a new number to the order's lines."""
    if order.po_number and before.po_number and order.po_number != before.po_number:
        numbers.lines_follow_number(order, [before.po_number], actor)


def lines_pass_on(edits: Sequence[Edited], actor: Actor) -> None:
    """Carries a new date, location or format to the pieces that are still to come, and had the old one."""
    edits = [(line, before) for line, before in edits if _delivery(line) != _delivery(before)]
    pieces = rule_writes.pieces_of([line.id for line, _ in edits])
    changes = []
    for line, before in edits:
        formats = {piece: _new_format(piece, line, before) for piece in pieces[line.id] if _is_to_come(piece)}
        reformatted = [rule_writes.altered(piece, format=formats.get(piece, piece.format)) for piece in pieces[line.id]]
        places = _new_places(reformatted, line, before)
        for piece, piece_format in formats.items():
            fields = _new_date(piece, due_dates.due_day(before, piece.format), due_dates.due_day(line, piece_format))
            if piece in places:
                fields |= copies.place_fields(line, places[piece])
            if piece_format != piece.format:
                fields["format"] = piece_format
            if fields:
                changes.append(storage.amended(piece, fields))
    storage.save(resource_for(Piece), changes, actor.without_limits())


def with_due_day(line: PoLine, piece_format: str, day: date | None) -> PoLine:
    part, name = due_dates.due_field(piece_format)
    shape = shapes.ERESOURCE if part == "eresource" else shapes.PHYSICAL
    dated = (getattr(line, part) or {}) | {name: day and days.text(day)}
    return rule_writes.altered(line, **{part: shape.clean(dated)})


def lines_redate(edits: Sequence[Edited], actor: Actor) -> None:
    """Stores lines whose dates a rule has set, and carries those to their titles and pieces."""
    rule_writes.store([line for line, _ in edits], actor)
    lines = {line.id: line for line, _ in edits}
    titles = []
    for title in rule_writes.titles_of(lines):
        day = due_dates.due_day(lines[title.po_line_id], Piece.Format.PHYSICAL)
        if days.day_or_none(title.expected_receipt_date) != day:
            titles.append(rule_writes.altered(title, expected_receipt_date=day and days.instant(day)))
    rule_writes.store(titles, actor)
    lines_pass_on(edits, actor)


def _delivery(line: PoLine) -> object:
    due = [due_dates.due_day(line, piece_format) for piece_format in Piece.Format]
    return line.order_format, copies.ordered_copies(line), due


def _is_to_come(piece: Piece) -> bool:
    return piece.title_id is not None and piece.receiving_status not in SETTLED


def _new_format(piece: Piece, line: PoLine, before: PoLine) -> str:
    had = copies.KINDS[before.order_format].values()
    has = copies.KINDS[line.order_format]
    is_gone = piece.format in had and piece.format not in has.values()
    return has[copies.kind_of(line, piece.format)] if is_gone else piece.format


def _new_date(piece: Piece, old: date | None, new: date | None) -> Document:
    if new == old or days.day_or_none(piece.receipt_date) != old:
        return {}
    fields: Document = {"receiptDate": new and days.text(new)}
    if due_dates.is_back_as_late(piece):
        fields["receivingStatus"] = Piece.Status.EXPECTED.value
    elif wait := due_dates.days_until_due(piece, new):
        fields["claimingInterval"] = wait
    return fields


def _new_places(pieces: Sequence[Piece], line: PoLine, before: PoLine) -> dict[Piece, str | None]:
    """Where pieces go from the places that lost copies. Each issue of a serial has its own set of copies."""
    wanted = copies.ordered_copies(line)
    had, has = _by_place(copies.ordered_copies(before)), _by_place(wanted)
    issues = defaultdict(list)
    for piece in pieces:
        is_plain_copy = copies.has_piece_per_copy(line) and not piece.chronology
        issues[None if is_plain_copy else (piece.enumeration, piece.chronology)].append(piece)
    moved: dict[Piece, str | None] = {}
    for issue in issues.values():
        spare = Counter(map(copies.copy_of, issue))
        spare.subtract(wanted)
        for piece in filter(_is_to_come, reversed(issue)):
            at = copies.copy_of(piece)
            if has[at.place] >= had[at.place] or spare[at] <= 0:
                continue
            suitable = [copy for copy in wanted if copy.format == at.format]
            short = [copy for copy in suitable if spare[copy] < 0]
            # A place that is gone keeps no piece, even when the others have all theirs.
            others = sorted(suitable, key=lambda copy: had[copy.place]) if not has[at.place] else []
            if to := next(iter(short or others), None):
                spare[at] -= 1
                spare[to] += 1
                moved[piece] = to.place
    return moved


def _by_place(ordered: Counter[Copy]) -> Counter[str | None]:
    places: Counter[str | None] = Counter()
    for copy, count in ordered.items():
        places[copy.place] += count
    return places
