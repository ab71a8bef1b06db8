"""A new order for the same things. It keeps what was ordered, and nothing of what happened to it."""

import uuid
from dataclasses import replace

from acquisitions.reference_data import PURCHASE
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document, value_at, with_value, with_values
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from orders.models import Eresource, PoLine, PurchaseOrder, Title
from orders.services.custom_fields.values import Duplication
from orders.workflow import rule_writes, statuses
from orders.workflow.funds import ordered_prices
from orders.workflow.funds.rates import RATE
from orders.workflow.lines import online_access, prices
from orders.workflow.lists import retired
from orders.workflow.ordering import life_cycle

NOT_DUPLICATED = (
    *("id", "poNumber", "workflowStatus", "approved", "approvedById", "approvalDate", "openedById", "dateOrdered"),
    *("closeReason", "manualPo", "nextPolNumber", "fiscalYearId", "poLineNumber", "receiptStatus", "paymentStatus"),
    *("receiptDate", "claims", "lastEDIExportDate", "physical.expectedReceiptDate", "physical.receiptDue"),
    *("vendorDetail.referenceNumbers", "vendorDetail.noteFromVendor", "cost.fyroAdjustmentAmount"),
    *("eresource.activated", "eresource.expectedActivation", "eresource.trial"),
    *("activated", "expected_activation", "trial", "expectedReceiptDate", "nextSequenceNumber", "bindItemIds"),
)
# These stay while they lie ahead. Each group goes together.
KEPT_UNLESS_PAST = (
    ("ongoing.renewalDate",),
    ("ongoing.reviewDate",),
    ("details.subscriptionFrom", "details.subscriptionTo"),
    ("subscriptionFrom", "subscriptionTo"),
)


def order_duplicate(order: PurchaseOrder, work: Work) -> PurchaseOrder:
    """Copies an order with its lines. Any problems are copied too, and keep the copy from opening."""
    orders, lines, titles = resource_for(PurchaseOrder), resource_for(PoLine), resource_for(Title)
    copying = replace(work, is_forgiving=True, notes=[])
    document = _as_new(order, work)
    for column, model in retired.AFFIXES.items():
        if getattr(order, column) in retired.deprecated_affixes(model):
            del document[orders.wire_name(column)]
    duplicate = orders.build(document)
    steps.save(orders, [Duplication(duplicate, is_new=True, original=order)], copying)

    originals = life_cycle.lines_in_order(order)
    new_ids: dict[uuid.UUID | None, str] = {line.id: str(uuid.uuid4()) for line in originals}
    ordered = ordered_prices.lines_as_ordered(originals).lines
    changes = []
    for line in originals:
        cost = ordered[line.id].cost
        if RATE in line.cost:
            cost = cost | {RATE: line.cost[RATE]}
        priced = rule_writes.altered(line, cost=cost, fund_distribution=prices.shares_at(line, cost))
        document = {"acquisitionMethod": PURCHASE} | _as_new(priced, work)
        document |= {"id": new_ids[line.id], "purchaseOrderId": str(duplicate.id)}
        document["fundDistribution"] = [
            with_value(share, "encumbrance", None) for share in document["fundDistribution"]
        ]
        document["packagePoLineId"] = new_ids.get(line.package_po_line_id, document.get("packagePoLineId"))
        changes.append(Duplication(lines.build(document), is_new=True, original=line))
    steps.save(lines, changes, copying)
    if not statuses.order_is_cancelled(order):
        for line in filter(statuses.is_cancelled, originals):
            work.tell(f"“{line.title_or_package}” is cancelled in the original, and is ordered again in the copy")

    for title in titles.readable(work.actor).filter(po_line__in=[line for line in originals if line.is_package]):
        steps.create(titles, _as_new(title, work) | {"poLineId": new_ids[title.po_line_id]}, copying)
    for line_id, eresource in online_access.eresources_of([line.id for line in originals]).items():
        steps.create(resource_for(Eresource), _as_new(eresource, work) | {"po_line_id": new_ids[line_id]}, copying)
    return duplicate


def _as_new(record: Record, work: Work) -> Document:
    resource = resource_for(type(record))
    document: Document = retired.without_retired(resource.document(record), resource.layout.shape, work)
    dropped = list(NOT_DUPLICATED)
    for paths in KEPT_UNLESS_PAST:
        dates = (days.day_or_none(value_at(document, path)) for path in paths)
        if any(day and day < days.from_today() for day in dates):
            dropped += paths
    return with_values(document, dict.fromkeys(dropped))
