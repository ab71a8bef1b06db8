"""A whole order at the receiving desk, to receive a box in one go."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest

from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.staff.base import admin_for
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.admin.receiving import routing_slips
from orders.admin.receiving.delivery import Delivery, PieceRow, now_in_words
from orders.admin.receiving.paid_prices import RECEIVE, PaidForm, price_in_words
from orders.models import Piece, PoLine, PurchaseOrder, Title
from orders.workflow.funds import bills, paid_prices
from orders.workflow.lines import prices
from orders.workflow.ordering import cancellations, life_cycle
from orders.workflow.problems import KIND_NAMES
from orders.workflow.receiving import receipts, serials

MOST_PIECES = 1500  # With its line's, a piece may send six fields, and a form may have 10,000.


class Box:
    def __init__(self, request: HttpRequest, order: PurchaseOrder) -> None:
        self.request = request
        self.delivery = Delivery(request, "receivedDate", "locationId")
        self.lines = {line.id: line for line in life_cycle.lines_in_order(order)}
        self.bills = bills.bills_of(list(self.lines.values()))
        self.is_closed = order.workflow_status == PurchaseOrder.Status.CLOSED
        self.payable = paid_prices.correctable(self.lines, actor_of(request))

    @property
    def pieces(self) -> QuerySet[Piece]:
        return admin_for(Piece).get_queryset(self.request).filter(tables.among(self.lines, "po_line"))

    def receive(self) -> bool:
        """Receives the ticked pieces, and returns whether it did. Raises `Unseen` for cautions to be read first."""
        delivery = self.delivery
        if not (pieces := delivery.chosen(self.pieces, Piece.Status.RECEIVED)):
            return False
        if stray := self._titles_with_only_a_call_number(pieces):
            messages.error(
                self.request, f"Nothing was changed. “{stray[0]}” has a call number: tick a copy, or empty it."
            )
            return False
        payments = self._payments()
        if delivery.faults:
            messages.error(self.request, "Nothing was changed. Mend the price that is marked below.")
            return False
        with delivery.marking_faults() as work:
            paid_prices.box_receive(pieces, delivery.barcodes(pieces), payments, work, delivery.details(pieces))
            messages.success(self.request, now_in_words(pieces, Piece.Status.RECEIVED))
            return True
        return False

    def contents(self) -> dict[str, object]:
        """Returns the page's context: the titles that have something to come, and then the rest."""
        titles: dict[UUID, list[Title]] = defaultdict(list)
        found = admin_for(Title).get_queryset(self.request).filter(tables.among(self.lines, "po_line"))
        for title in found.order_by("title", "id"):
            title.po_line = self.lines[title.po_line_id]
            titles[title.po_line_id].append(title)
        in_order = [title for line_id in self.lines for title in titles[line_id]]
        own = receipts.by_title(self.pieces.order_by(*receipts.IN_SEQUENCE), in_order)
        shown = {title.id: self._to_show(title, own[title.id]) for title in in_order}
        pieces = [piece for awaited in shown.values() for piece in awaited]
        rows = {row.piece.id: row for row in self.delivery.rows(pieces[:MOST_PIECES], "locationId")}
        reasons = cancellations.reasons_for(list(self.lines.values()))
        routed = set(routing_slips.lists_for(self.request, self.lines).values_list("po_line", flat=True))
        entries, priced = [], set()
        for title in in_order:
            line = title.po_line
            its_rows = [rows[piece.id] for piece in shown[title.id] if piece.id in rows]
            entry = self._entry(title, own[title.id], its_rows)
            if line.id in reasons:
                entry |= {"cancellation": receipts.cancellation_caution(line), "cancelled_because": reasons[line.id]}
            if line.id in routed and entry["received"]:
                entry["slip"] = page_url(Piece, "slip", title=title.id)
            if its_rows and not self.is_closed and line.id in self.payable and line.id not in priced:
                priced.add(line.id)
                entry["paid"] = self._price_boxes(line)
            entries.append(entry)
        may_add = admin_for(Title).may(self.request, Operation.CREATE)
        return {
            "awaited": [entry for entry in entries if entry["rows"]],
            "others": [entry for entry in entries if not entry["rows"]],
            "packages": [line for line in self.lines.values() if line.is_package and may_add],
            "is_cut": len(pieces) > MOST_PIECES,
        }

    def _to_show(self, title: Title, pieces: Sequence[Piece]) -> list[Piece]:
        """Returns the pieces that are likely to be in the box, and after a refusal those that were ticked."""
        awaited = receipts.still_to_come(pieces)
        likely = {piece.id for piece in serials.likely_in_a_box(title.po_line, awaited)}
        return [piece for piece in awaited if piece.id in likely or str(piece.id) in self.delivery.ticked]

    def _entry(self, title: Title, pieces: Sequence[Piece], rows: list[PieceRow]) -> dict[str, object]:
        note = receipts.note_to_acknowledge(title)
        numbers = (spellings_of(str(product.get("productId") or "").split(" ")[0]) for product in title.product_ids)
        return {
            "title": title,
            "line": title.po_line,
            "url": page_url(Piece, "receive", title=title.id),
            "rows": rows,
            "numbers": " ".join(number for spellings in numbers for number in spellings),
            "price": price_in_words(self.bills[title.po_line_id]),
            "pieces": len(pieces),
            "received": receipts.count_received(pieces),
            "not_shown": len(receipts.still_to_come(pieces)) - len(rows),
            "note_to_acknowledge": note,
            "note_is_seen": note in self.delivery.seen,
            "call_number": self.delivery.typed(f"callNumber-{title.id}"),
        }

    def _price_boxes(self, line: PoLine) -> dict[str, object] | None:
        """Returns a line's boxes for the price as plain values, since a form for each of 500 lines is slow."""
        bill = self.bills[line.id]
        boxes = []
        for kind in bill.kinds_to_come:
            name = f"paid-{line.id}-{KIND_NAMES[kind]}"
            label = f"Paid each in {bill.currency}" + (f", {KIND_NAMES[kind]}" if len(bill.counts) > 1 else "")
            usual = prices.figure(bill.each(kind), bill.currency)
            boxes.append({"name": name, "label": label, "typed": self.delivery.typed(name), "usual": usual})
        return {"boxes": boxes, "state": bill.state, "fault": self.delivery.faults.get(line.id)} if boxes else None

    def _titles_with_only_a_call_number(self, pieces: Sequence[Piece]) -> list[Title]:
        titles = admin_for(Title).get_queryset(self.request).filter(tables.among(self.lines, "po_line"))
        ticked = {piece.title_id for piece in pieces}
        return [
            title
            for title in titles.only("title")
            if title.id not in ticked and self.delivery.typed(f"callNumber-{title.id}")
        ]

    def _payments(self) -> dict[UUID, paid_prices.Payment]:
        payments = {}
        for line_id, bill in self.bills.items():
            if any(self.delivery.typed(f"paid-{line_id}-{name}") for name in KIND_NAMES.values()):
                if line_id not in self.payable:
                    raise PermissionDenied
                form = PaidForm(self.request, bill, RECEIVE, f"paid-{line_id}")
                if form.is_valid():
                    payments[line_id] = form.payment()
                else:
                    self.delivery.faults[line_id] = form.problems
        return payments
