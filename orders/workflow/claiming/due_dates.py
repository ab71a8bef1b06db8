"""When a piece is expected, when it is due to be claimed, and when a claim comes back."""

from datetime import date, timedelta

from django.db.models import Case, F, Q, QuerySet, When

from folio_storage.database.expressions import Sql
from folio_storage.database.subqueries import OfParent
from folio_storage.records.schema import days
from orders.models import Piece, PoLine, PurchaseOrder
from orders.services.late_pieces import CLAIMED, has_passed
from orders.workflow.statuses import CANCELLED, Receipt, Status

DELIVERY_DAYS = 30
CLAIM_DAYS = 30  # Until a claim comes back, if nobody said.
AWAITED = (Piece.Status.EXPECTED, Piece.Status.LATE, *CLAIMED)
NOT_OWED = (Receipt.CANCELLED, Receipt.RECEIPT_NOT_REQUIRED)


def due_field(piece_format: str) -> tuple[str, str]:
    """The part of a line, and the name in it, that say when such pieces should come."""
    is_electronic = piece_format == Piece.Format.ELECTRONIC
    return ("eresource", "expectedActivation") if is_electronic else ("physical", "expectedReceiptDate")


def due_day(line: PoLine, piece_format: str) -> date | None:
    part, name = due_field(piece_format)
    return days.day_or_none((getattr(line, part) or {}).get(name))


def due_day_after(order: PurchaseOrder, delivery_days: int | None) -> date:
    """Returns the day on which an order's copies are expected, given the days that its vendor promises."""
    wait = DELIVERY_DAYS if delivery_days is None else delivery_days
    ordered = days.day_or_none(order.date_ordered) or days.from_today()
    return min(ordered, date.max - timedelta(wait + 1)) + timedelta(wait)


def is_owed() -> Q:
    """The condition that a vendor owes a piece. It is `ON_ORDER` as a join, which Claims reuses for the vendor."""
    is_live = ~Q(po_line__receipt_status__in=NOT_OWED) & ~Q(po_line__payment_status=CANCELLED)
    return Q(is_live, po_line__purchase_order__workflow_status=Status.OPEN)


def still_awaited(pieces: QuerySet[Piece]) -> QuerySet[Piece]:
    return pieces.filter(is_owed(), receiving_status__in=AWAITED)


def out_of_time() -> Q:
    """The condition that a piece is late, whether or not the job has run. Here every claim comes back."""
    claimed_on = Sql("coalesce({}, {})", F("status_updated_date"), F("created_date"))
    has_run_out = has_passed(claimed_on, Sql("coalesce({}, {})", F("claiming_interval"), CLAIM_DAYS))
    grace = OfParent("title", "claiming_interval", only=Q(title__claiming_active=True))
    by_status = Case(
        When(receiving_status=Piece.Status.EXPECTED, then=has_passed(F("receipt_date"), grace)),
        When(receiving_status=Piece.Status.LATE, then=True),
        default=has_run_out,
    )
    return Q(by_status, receiving_status__in=AWAITED)


def overdue() -> Q:
    return out_of_time() & is_owed()


def is_back_as_late(piece: Piece) -> bool:
    """Whether it is marked Late, or has a claim that has run out and that the job will mark so."""
    if piece.receiving_status not in CLAIMED:
        return piece.receiving_status == Piece.Status.LATE
    waited = days.from_today() - days.day_of(piece.status_updated_date or piece.created_date)
    return waited.days >= (CLAIM_DAYS if piece.claiming_interval is None else piece.claiming_interval)


def days_until_due(piece: Piece, due: date | None) -> int | None:
    """Returns a longer interval for a claim that would otherwise come back before the piece's new date."""
    if due is None or piece.receiving_status not in CLAIMED:
        return None
    wait = (due - days.day_of(piece.status_updated_date or piece.created_date)).days + 1
    return wait if wait > (piece.claiming_interval or CLAIM_DAYS) else None


def days_overdue(piece: Piece) -> int:
    """Returns the days since its expected date, or zero if it has none."""
    today = days.from_today()
    return max((today - (days.day_or_none(piece.receipt_date) or today)).days, 0)
