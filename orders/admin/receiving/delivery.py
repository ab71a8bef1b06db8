"""What was ticked and scanned at the desk, for one title or a whole order. After a refusal it is all shown again."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest

from folio_storage.records.errors import Refused, Unseen
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.staff.base import admin_for
from folio_storage.staff.forms.record_form import RecordForm
from folio_storage.staff.lists.columns import columns_for, table_rows
from folio_storage.staff.page_work import SEEN, sentence
from orders.admin.base import reporting
from orders.models import Piece
from orders.resources import chain
from orders.workflow.receiving import receipts

BACK = "_back"  # Sends the form only to have it shown again.
HELP = {
    "receivedDate": "Left empty, it is today.",
    "locationId": "Left empty, it is as ordered.",
}


@dataclass
class PieceRow:
    """A piece in one of the desk's tables, with what was typed for it."""

    piece: Piece
    id: str
    name: str
    cells: list[str]
    ticked: bool
    barcode: str
    fault: str | None
    question: str | None


class Delivery:
    def __init__(self, request: HttpRequest, *details: str) -> None:
        self.request = request
        self.step = None if BACK in request.POST else request.POST.get("step")
        self.ticked = set(request.POST.getlist("_selected_action"))
        self.seen = set(request.POST.getlist(SEEN))
        self.is_sent = request.POST.get("step") in ("receive", "write-off")
        self.form = RecordForm(request, chain.pieces.layout.shape, details, {}, request.POST if self.is_sent else None)
        for path, text in HELP.items():
            self.form.fields[path].help_text = text
        self.faults: dict[UUID | None, str] = {}  # By the piece or line whose box is wrong.
        self.questions: dict[UUID | None, str] = {}  # The cautions about barcodes, by piece.

    def typed(self, name: str, otherwise: str = "") -> str:
        return self.request.POST.get(name, otherwise).replace("\x00", "").strip()

    @property
    def carried(self) -> list[str]:
        """The cautions that need not be asked again."""
        return sorted(self.seen) if self.step else []

    def chosen(self, pieces: QuerySet[Piece], status: str) -> list[Piece]:
        """The ticked pieces, or none if they cannot be given that status. A message then says why."""
        chosen = list(admin_for(Piece).chosen(self.request, pieces).order_by("sequence_number", "id"))
        if not chosen:
            messages.warning(self.request, "Tick a piece or enter its barcode first.")
        elif receipts.is_received_already(chosen, status):
            messages.error(self.request, "Nothing was changed: someone else has just received one of those pieces.")
        elif self.step == "receive" and not self.form.is_valid():
            messages.error(self.request, "Nothing was changed. Mend what is marked below.")
        else:
            return chosen
        return []

    def barcodes(self, pieces: Sequence[Piece]) -> dict[UUID, str]:
        return {piece.id: barcode for piece in pieces if (barcode := self.typed(f"barcode-{piece.id}"))}

    def details(self, pieces: Sequence[Piece]) -> dict[UUID, Document]:
        shared = dict(self.form.cleaned_data)
        if receipts.is_received_now(shared):
            del shared["receivedDate"]
        own = {piece.id: self.typed(f"callNumber-{piece.title_id}") for piece in pieces}
        return {piece_id: shared | ({"callNumber": text} if text else {}) for piece_id, text in own.items()}

    @contextlib.contextmanager
    def marking_faults(self) -> Iterator[Work]:
        """Puts each fault beside its box. Raises `Unseen` for the cautions that have no box."""
        try:
            with reporting(self.request, "Nothing was changed", chain.pieces) as work:
                try:
                    yield work
                except Refused as refusal:
                    self._mark(refusal)
                    raise
        except Unseen:
            if not self.questions:
                raise
            messages.warning(self.request, "Nothing is received yet. Check the barcode that is marked below.")

    def rows(self, pieces: Sequence[Piece], *specs: str) -> list[PieceRow]:
        cells = table_rows(self.request, pieces, columns_for(self.request, chain.pieces, ("record", *specs)))
        return [
            PieceRow(
                piece=piece,
                id=str(piece.id),
                name=str(piece),
                cells=row,
                ticked=str(piece.id) in self.ticked,
                barcode=self.typed(f"barcode-{piece.id}", piece.barcode or ""),
                fault=self.faults.get(piece.id),
                question=self.questions.get(piece.id),
            )
            for piece, row in zip(pieces, cells, strict=True)
        ]

    def _mark(self, refusal: Refused) -> None:
        for fault in refusal.faults:
            if fault.path == "barcode":
                self.faults[fault.record_id] = sentence(str(fault))
                if isinstance(refusal, Unseen):
                    self.questions[fault.record_id] = str(fault)
            elif fault.path in self.form.fields and fault.path not in self.form.errors:
                self.form.add_error(fault.path, f"{self.form.fields[fault.path].label} {fault.plainly}.")
            elif not fault.path and not isinstance(refusal, Unseen):
                self.faults[fault.record_id] = sentence(str(fault))


def now_in_words(pieces: Sequence[Piece], status: str) -> str:
    return f"{len(pieces)} {'piece is' if len(pieces) == 1 else 'pieces are'} now {status.lower()}."
