"""An order with its lines inside it, as mod-orders and the migration tools write it."""

import re
from collections.abc import Sequence

from folio_storage.records.options import Composite
from folio_storage.records.schema.documents import Document
from orders.workflow.lines.numbers import LAST_LINE_NUMBER


def _number_copies(order: Document, lines: Sequence[Document]) -> None:
    """Numbers a copied order's lines, which no rule does. Nothing here has been checked yet."""
    unnumbered = [line for line in lines if line.get("poLineNumber") is None]
    number = str(order.get("poNumber") or "")
    if not (unnumbered and number.isalnum() and any(record.get("metadata") for record in (order, *unnumbered))):
        return
    highest = max(_last_digits(line.get("poLineNumber")) for line in lines)
    first = max(highest + 1, _last_digits(order.get("nextPolNumber")))
    for position, line in zip(range(first, LAST_LINE_NUMBER + 1), unnumbered, strict=False):
        line["poLineNumber"] = f"{number}-{position}"
        order["nextPolNumber"] = position + 1


def _last_digits(value: object) -> int:
    found = re.search(r"[0-9]{1,4}$", str(value))
    return int(found[0]) if found else 0


ORDER_WITH_LINES = Composite(
    collection="compositePurchaseOrders",
    child="po-lines",
    child_noun="line",
    keys=("poLines", "compositePoLines"),
    link="purchaseOrderId",
    told_apart_by="titleOrPackage",
    worked_out=(
        "totalEstimatedPrice",
        "totalItems",
        "totalEncumbered",
        "totalExpended",
        "totalCredited",
        "needReEncumber",
    ),
    complete=_number_copies,
)
