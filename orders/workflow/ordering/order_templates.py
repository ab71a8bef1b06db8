"""Order templates. As in FOLIO, one holds an order's values and a line's side by side, under their own names."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from folio_storage.records.actor import Actor, Operation
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.errors import Invalid
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at, with_value, with_values
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from orders.models import OrderTemplate, PoLine, PurchaseOrder
from orders.workflow.lines import defaults
from orders.workflow.lines.defaults import Values
from orders.workflow.lists import retired
from orders.workflow.ordering import life_cycle

TAGS = "tags.tagList"
TAGS_KEPT_AS = {PurchaseOrder: "poTags.tagList", PoLine: "polTags.tagList"}
ORDER_PATHS = (
    *("vendor", "orderType", "poNumberPrefix", "poNumberSuffix", "assignedTo", "billTo", "shipTo", "acqUnitIds"),
    *("notes", "reEncumber", TAGS, "ongoing.interval", "ongoing.isSubscription"),
    *("ongoing.manualRenewal", "ongoing.reviewPeriod", "ongoing.notes"),
)
LINE_PATHS = (
    *("orderFormat", "acquisitionMethod", "fundDistribution", "locations", *defaults.PATHS, "cost.discountType"),
    *("checkinItems", "rush", "collection", "selector", "requester", "donor", "cancellationRestriction", TAGS),
    *("details.receivingNote", "details.isAcknowledged", "details.subscriptionInterval", "vendorDetail.instructions"),
    *("physical.materialType", "physical.materialSupplier", "physical.createInventory", "eresource.materialType"),
    *("eresource.accessProvider", "eresource.createInventory", "eresource.userLimit"),
)
# A template made in FOLIO may have these too. One made here does not, as they belong to one book.
BOOK_PATHS = (
    *("titleOrPackage", "isPackage", "contributors", "publisher", "publicationDate", "edition", "details.productIds"),
    *("description", "poLineDescription", "cost.listUnitPrice", "cost.listUnitPriceElectronic"),
    *("cost.quantityPhysical", "cost.quantityElectronic", "cost.additionalCost"),
)
VENDORS_PATHS = (defaults.CURRENCY, defaults.DISCOUNT, "cost.discountType", defaults.ACCOUNT)


def readable(actor: Actor) -> QuerySet[OrderTemplate]:
    templates = resource_for(OrderTemplate)
    return templates.readable(actor) if templates.permits(actor, Operation.READ) else OrderTemplate.objects.none()


def order_values(template_id: object, work: Work) -> Document:
    """What a new order's form shows."""
    values = _values(_held_by(template_id, work), resource_for(PurchaseOrder), ORDER_PATHS, work)
    for column, model in retired.AFFIXES.items():
        name = resource_for(PurchaseOrder).wire_name(column)
        if name in values and not model.objects.filter(name=values[name], deprecated=False).exists():
            del values[name]
    return with_values({}, values)


def line_values(order: PurchaseOrder | None, work: Work) -> Values:
    """Returns a line's values from its order's template, without the terms of a vendor other than the order's."""
    if not (order and order.template):
        return {}
    held = _held_by(order.template, work)
    values = _values(held, resource_for(PoLine), (*LINE_PATHS, *BOOK_PATHS), work)
    if str(held.get("vendor") or order.vendor).lower() == str(order.vendor):
        return values
    return {path: value for path, value in values.items() if path not in VENDORS_PATHS}


def template_create(order: PurchaseOrder, naming: Document, work: Work) -> OrderTemplate:
    """Makes a template of the order's values, and of those that all its lines share."""
    orders, lines = resource_for(PurchaseOrder), resource_for(PoLine)
    live = life_cycle.live_lines(order) if lines.permits(work.actor, Operation.READ) else []
    values = _shared([orders.document(order)], orders, ORDER_PATHS)
    values |= _shared([for_another_book(lines.document(line)) for line in live], lines, LINE_PATHS)
    return steps.create(resource_for(OrderTemplate), with_values(naming, values), work)


def for_another_book(line: Document) -> Document:
    """Returns a line without the shares that follow from its own price, or a lone location's count."""
    shares = [
        _only(share, "fundId", "code", "expenseClassId", "distributionType", "value")
        for share in line["fundDistribution"]
    ]
    if len(shares) == 1:
        shares[0] |= {"distributionType": "percentage", "value": 100}
    elif any(share["distributionType"] == "amount" for share in shares):
        shares = [with_value(share, "value", None) for share in shares]
    places = [place for place in line["locations"] if place.get("locationId")]
    counts = ("quantityPhysical", "quantityElectronic") if len(places) > 1 else ()
    return line | {"fundDistribution": shares, "locations": [_only(place, "locationId", *counts) for place in places]}


def _only(item: Document, *names: str) -> Document:
    return {name: item[name] for name in names if name in item}


def _held_by(template_id: object, work: Work) -> Document:
    template = readable(work.actor).filter(id=str(template_id)).first() if types.is_uuid(str(template_id)) else None
    return template.extras if template else {}


def _custom_paths(resource: Resource[Any]) -> list[str]:
    custom = resource.custom_values()
    return [f"{CUSTOM_FIELDS}.{key}" for key, kind in custom.fields.items() if not kind.hidden] if custom else []


def _place(path: str, resource: Resource[Any]) -> str:
    return TAGS_KEPT_AS[resource.model] if path == TAGS else path


def _shared(documents: Sequence[Document], resource: Resource[Any], paths: Sequence[str]) -> Values:
    if not documents:
        return {}
    values = {}
    for path in *paths, *_custom_paths(resource):
        first, *others = (value_at(document, path) for document in documents)
        if first not in (None, []) and all(other == first for other in others):
            values[_place(path, resource)] = first
    return values


def _values(held: Document, resource: Resource[Any], paths: Sequence[str], work: Work) -> Values:
    if not held:
        return {}
    kinds = dict(resource.layout.shape.leaves())
    values = {path: _usable(value_at(held, _place(path, resource)), kinds[path]) for path in paths}
    values = {
        path: retired.without_retired(value, kinds[path], work) for path, value in values.items() if value is not None
    }
    values |= {path: value_at(held, path) for path in _custom_paths(resource)}
    return {path: value for path, value in values.items() if value not in (None, "", [])}


def _usable(value: Any, kind: types.Type) -> Any:
    """Returns as much of a value as fits its field, since nothing checks what a template holds."""
    if isinstance(kind, types.List):
        items = (_usable(item, kind.item) for item in value) if isinstance(value, list) else ()
        return [item for item in items if item]
    if isinstance(kind, types.Object):
        members = {
            name: _usable(value_at(value, name), member) for name, member in kind.members.items() if not member.hidden
        }
        item = {name: part for name, part in members.items() if part is not None}
        if not item:
            return None
        return {name: member.default for name, member in kind.members.items() if member.default} | item
    try:
        return None if value is None else kind.clean(value)
    except Invalid:
        return None
