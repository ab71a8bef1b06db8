"""What needs attention. A work list holds only what a vendor owes: the live lines of open orders, and their pieces."""

from django.db.models import Exists, OuterRef, Q

from folio_storage.records.schema import days
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.services.late_pieces import CLAIMED
from orders.workflow.claiming.due_dates import is_owed
from orders.workflow.statuses import LIVE, Receipt, Status

ACTIVATION_NOTICE_DAYS, RENEWAL_NOTICE_DAYS = 30, 60
ONLINE_FORMATS = (PoLine.Format.ELECTRONIC, PoLine.Format.MIXED)
ON_ORDER = LIVE & Q(purchase_order__workflow_status=Status.OPEN)
# A trial often comes before its order is placed.
UNDER_WAY = LIVE & ~Q(purchase_order__workflow_status=Status.CLOSED)


def expected_this_week() -> Q:
    start, end = days.from_today(), days.from_today(7)
    this_week = days.on_or_after("receipt_date", start) & days.before("receipt_date", end)
    return Q(this_week, is_owed(), receiving_status=Piece.Status.EXPECTED)


def claimed() -> Q:
    return Q(is_owed(), receiving_status__in=CLAIMED)


def rush_lines() -> Q:
    return Q(ON_ORDER, rush=True, receipt_status__in=(Receipt.AWAITING_RECEIPT, Receipt.PARTIALLY_RECEIVED))


def renewals_due() -> Q:
    """The condition that an open order renews soon. One whose lines are all cancelled has nothing to renew."""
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
    """The condition that an e-resource's line is such a one, or is not stored here."""
    return Q(~Exists(PoLine.objects.filter(~wanted, id=OuterRef("po_line_id"))))
