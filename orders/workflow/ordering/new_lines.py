"""What a new line's form shows: the vendor's terms, then the order's template, then what the last line passes on."""

from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document, value_at, with_value, with_values
from folio_storage.records.workflow.hooks import Work
from orders.models import PoLine, PurchaseOrder
from orders.workflow.lines import defaults
from orders.workflow.lines.copies import KINDS
from orders.workflow.lists import retired
from orders.workflow.ordering import order_templates

PASSED_ON = ("orderFormat", "fundDistribution", "locations", "physical.materialType", "eresource.materialType")


def form_document(order: PurchaseOrder | None, last: PoLine | None, work: Work) -> Document:
    line: Document = {"acquisitionMethod": None, **defaults.blank_line()}
    values = {defaults.CURRENCY: defaults.latest_currency(work.actor)} | defaults.form_values(order, work)
    values |= order_templates.line_values(order, work)
    if last:
        lines = resource_for(PoLine)
        passed = retired.without_retired(lines.document(last), lines.layout.shape, work)
        passed = order_templates.for_another_book(passed)
        values |= {path: value_at(passed, path) or None for path in PASSED_ON}
    return _with_copies(with_values(line, values))


def moved_to_its_order(line: Document, shown: Document, work: Work) -> Document:
    """Gives a line the terms and template of an order chosen on its form, where it was left as shown."""
    values = order_templates.line_values(defaults.order_named(line.get("purchaseOrderId"), work), work)
    untouched = {
        path: value
        for path, value in values.items()
        if (value_at(line, path) or None) == (value_at(shown, path) or None)
    }
    if untouched:
        work.tell("what you left as it was has been filled in from the order's template")
    return with_values(defaults.moved_to_its_order(line, shown, work), untouched)


def _with_copies(line: Document) -> Document:
    """Gives a line one copy of each kind, or as many as its locations hold. A lone location has no count."""
    places = line.get("locations", [])
    for quantity in KINDS[line["orderFormat"]]:
        held = sum(place.get(quantity, 0) for place in places)
        line = with_value(line, f"cost.{quantity}", line["cost"].get(quantity) or held or 1)
    if len(places) == 1:
        line["locations"] = [{"locationId": place["locationId"]} for place in places if "locationId" in place]
    return line
