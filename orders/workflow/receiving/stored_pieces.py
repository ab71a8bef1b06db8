"""Which stored piece a loaded row means when it has no id, so that loading it again adds nothing."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from uuid import UUID

from django.db.models import Q

from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Invalid
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Rows
from orders.models import Piece, PoLine
from orders.workflow.lines import copies
from orders.workflow.statuses import SETTLED

PARENTS = ("poLineId", "titleId")
NAMING = ("enumeration", "chronology", "displaySummary", "copyNumber")


def pieces_recognise(rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
    """Returns the piece that each row means, none twice. Each test is tried on all rows before the next."""
    cleaned = {position: row for position, cells in rows.items() if (row := _cleaned(cells))}
    known = {position: row for position, row in cleaned.items() if row.keys() & {"barcode", *PARENTS}}
    stock = Stock(known.values(), is_taken, actor)
    meant: dict[int, UUID | None] = dict.fromkeys(known)
    for find in stock.with_its_barcode, stock.just_the_same, stock.awaited_issue, stock.untouched_copy:
        for position, row in known.items():
            if meant[position] is None and (found := find(row)):
                meant[position] = stock.take(found)
    return meant


class Stock:
    """The stored pieces that some rows could mean, as documents, by what they can be looked up by."""

    def __init__(self, rows: Iterable[Document], is_taken: Callable[[UUID], bool], actor: Actor) -> None:
        resource = resource_for(Piece)
        rows = list(rows)
        readable = resource.readable(actor) & resource.within_reach(actor, Operation.UPDATE)
        line_ids, title_ids = ({UUID(row[name]) for row in rows if name in row} for name in PARENTS)
        lone = by_folded_text(readable, "barcode", [row["barcode"] for row in rows if not row.keys() & set(PARENTS)])
        near = Q(tables.among(line_ids, "po_line")) | Q(tables.among(title_ids, "title"))
        near |= Q(tables.among([piece_id for found in lone.values() for piece_id, _ in found]))
        found = readable.filter(near).order_by("sequence_number", "created_date", "id") if rows else ()
        pieces = [piece for piece in found if not is_taken(piece.id)]
        lines = PoLine.objects.in_bulk({piece.po_line_id for piece in pieces})
        self.shelves: dict[Hashable, dict[str, Document]] = defaultdict(dict)
        self.keys: dict[str, list[Hashable]] = {}
        for piece in pieces:
            document = resource.layout.document(piece)
            line = lines.get(piece.po_line_id)
            marks: list[Hashable] = [_naming(document), *((name, _folded(document.get(name))) for name in NAMING)]
            if line and copies.has_piece_per_copy(line) and copies.is_untouched(piece, line):
                marks.append("untouched")
            keys: list[Hashable] = [(document[name], mark) for name in PARENTS if name in document for mark in marks]
            if piece.barcode:
                keys.append(_folded(piece.barcode))
            self.keys[document["id"]] = keys
            for key in keys:
                self.shelves[key][document["id"]] = document

    def take(self, piece: Document) -> UUID:
        for key in self.keys[piece["id"]]:
            del self.shelves[key][piece["id"]]
        return UUID(piece["id"])

    def with_its_barcode(self, row: Document) -> Document | None:
        """Finds the piece with the row's barcode, unless on another line: that is more likely a typing error."""
        return _first(self.shelves[_folded(row.get("barcode"))].values(), row, PARENTS)

    def just_the_same(self, row: Document) -> Document | None:
        """Finds a piece that says all that the row does. A row with a received date may leave its status unsaid."""
        said = [name for name in row if name != "receivingStatus" or "receivedDate" not in row]
        return _first(self._shelf(row, _naming(row)), row, said, strictly=True)

    def awaited_issue(self, row: Document) -> Document | None:
        if not (named := [name for name in NAMING if name in row]):
            return None
        issues = self._shelf(row, (named[0], _folded(row[named[0]])))
        awaited = [piece for piece in issues if piece["receivingStatus"] not in SETTLED]
        return _best(awaited, row, (*PARENTS, *NAMING, "barcode", "format"))

    def untouched_copy(self, row: Document) -> Document | None:
        return None if row.get("supplement") else _best(self._shelf(row, "untouched"), row, (*PARENTS, "format"))

    def _shelf(self, row: Document, mark: Hashable) -> Iterable[Document]:
        return self.shelves[row.get("titleId") or row.get("poLineId"), mark].values()


def _best(pieces: Iterable[Document], row: Document, names: Iterable[str]) -> Document | None:
    """Returns the first piece that agrees with the row, at the row's location if there is any."""
    pieces = [piece for piece in pieces if bool(piece.get("supplement")) == bool(row.get("supplement"))]
    return _first(pieces, row, [*names, "locationId"]) or _first(pieces, row, names)


def _first(
    pieces: Iterable[Document], row: Document, names: Iterable[str], *, strictly: bool = False
) -> Document | None:
    """The first that agrees with the row in those fields. Unless strictly, one that the piece lacks agrees too."""
    wanted = {name: _folded(row[name]) for name in names if name in row}
    for piece in pieces:
        if all(_folded(piece.get(name)) == value or not (strictly or name in piece) for name, value in wanted.items()):
            return piece
    return None


def _cleaned(cells: Document) -> Document | None:
    """Returns a row's values, or None if a cell is at fault, which the load reports in its turn."""
    pieces = resource_for(Piece)
    named = {pieces.former_names.get(name, name): cell for name, cell in cells.items() if cell is not None}
    with contextlib.suppress(Invalid, KeyError):
        cleaned = {name: pieces.layout.shape.members[name].clean(cell) for name, cell in named.items()}
        return {name: value for name, value in cleaned.items() if value not in (None, "")}
    return None


def _naming(piece: Document) -> tuple[object, ...]:
    return tuple(_folded(piece.get(name)) for name in NAMING)


def _folded(value: object) -> object:
    return value.casefold() if isinstance(value, str) else value
