"""The list of orders."""

from django.db.models import Q

from folio_storage.records.workflow import runs_alone
from folio_storage.staff.parts import Shortlist
from orders.admin.shared import ChainAdmin
from orders.models import PurchaseOrder
from orders.workflow import sending, work_lists
from orders.workflow.statuses import Status


class OrderList(ChainAdmin[PurchaseOrder]):
    columns = (
        "poNumber",
        "vendor",
        "workflowStatus",
        "orderType",
        "dateOrdered",
        "ongoing.renewalDate",
        "acqUnitIds: Units",
    )
    filters = (
        "workflowStatus",
        "vendor",
        "orderType",
        "acqUnitIds: Unit",
        "assignedTo",
        "dateOrdered",
        "ongoing.renewalDate",
    )
    search_fields = ("poNumber==", "poLine.poLineNumber==", "poLine.titleOrPackage", "pieces.barcode==", "vendor")
    search_help_text = "Order number, title, vendor, ISBN, barcode or CQL"
    path_to_titles = "lines__titles"
    sort = "-metadata.updatedDate"

    def shortlists(self) -> list[Shortlist]:
        return [
            Shortlist("pending", "Pending", Q(workflow_status=Status.PENDING)),
            Shortlist("open", "Open", Q(workflow_status=Status.OPEN)),
            *([Shortlist("unsent", "Not sent", sending.not_sent())] if runs_alone() else []),
            Shortlist("renewals", "Renewals due", work_lists.renewals_due()),
        ]
