"""What needs attention. A work list holds only what a vendor owes: the live lines of open orders, and their pieces."""

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When

from folio_storage.database.expressions import Sql
from folio_storage.database.subqueries import OfParent
from folio_storage.records.schema import days
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.services.late_pieces import CLAIMED, has_passed
from orders.workflow.statuses import CANCELLED, LIVE, Receipt, Status

CLAIM_DAYS = 30  # Until a claim comes back, if nobody said.
ACTIVATION_NOTICE_DAYS, RENEWAL_NOTICE_DAYS = 30, 60
ONLINE_FORMATS = (PoLine.Format.ELECTRONIC, PoLine.Format.MIXED)
AWAITED = (Piece.Status.EXPECTED, Piece.Status.LATE, *CLAIMED)
NOT_OWED = (Receipt.CANCELLED, Receipt.RECEIPT_NOT_REQUIRED)
ON_ORDER = LIVE & Q(purchase_order__workflow_status=Status.OPEN)
# A trial often comes before its order is placed.
UNDER_WAY = LIVE & ~Q(purchase_order__workflow_status=Status.CLOSED)


def is_owed() -> Q:
    """Of a piece. It is `ON_ORDER` as a join, so that Claims finds the vendor without joining twice."""
    is_live = ~Q(po_line__receipt_status__in=NOT_OWED) & ~Q(po_line__payment_status=CANCELLED)
    return Q(is_live, po_line__purchase_order__workflow_status=Status.OPEN)


def still_awaited(pieces: QuerySet[Piece]) -> QuerySet[Piece]:
    return pieces.filter(is_owed(), receiving_status__in=AWAITED)


def out_of_time() -> Q:
    """Whether or not the job has run. Unlike in the job, every claim comes back, however it was recorded."""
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


def expected_this_week() -> Q:
    start, end = days.from_today(), days.from_today(7)
    this_week = days.on_or_after("receipt_date", start) & days.before("receipt_date", end)
    return Q(this_week, is_owed(), receiving_status=Piece.Status.EXPECTED)


def claimed() -> Q:
    return Q(is_owed(), receiving_status__in=CLAIMED)


def rush_lines() -> Q:
    return Q(ON_ORDER, rush=True, receipt_status__in=(Receipt.AWAITING_RECEIPT, Receipt.PARTIALLY_RECEIVED))


def renewals_due() -> Q:
    """An order whose lines are all cancelled has nothing to renew."""
    lines = PoLine.objects.filter(purchase_order=OuterRef("id"))
    is_soon = days.before("ongoing__renewalDate", days.from_today(RENEWAL_NOTICE_DAYS + 1))
    return Q(is_soon, Exists(lines.filter(LIVE)) | ~Exists(lines), workflow_status=PurchaseOrder.Status.OPEN)


def activations_due() -> Q:
    is_soon = days.before("expected_activation", days.from_today(ACTIVATION_NOTICE_DAYS + 1))
    return is_soon & ~Q(activated=True) & _has_no_line_but(ON_ORDER)


def trials() -> Q:
    return Q(trial=True) & _has_no_line_but(UNDER_WAY)


# A program can store an electronic line without an e-resource. Until someone saves it, the line stands in for one.


def lines_without_eresource() -> Q:
    return Q(~Exists(Eresource.objects.filter(po_line_id=OuterRef("id"))), order_format__in=ONLINE_FORMATS)


def lines_to_activate() -> Q:
    is_soon = days.before("eresource__expectedActivation", days.from_today(ACTIVATION_NOTICE_DAYS + 1))
    return Q(is_soon, ON_ORDER, eresource__activated=False)


def lines_on_trial() -> Q:
    return Q(UNDER_WAY, eresource__trial=True)


def _has_no_line_but(wanted: Q) -> Q:
    """An e-resource may have no line stored here."""
    return Q(~Exists(PoLine.objects.filter(~wanted, id=OuterRef("po_line_id"))))
