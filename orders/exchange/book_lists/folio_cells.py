"""The cells in which FOLIO's Orders export packs a list: `"Quill, Ada""Personal name" | "Roe, Sam""Personal name"`."""

from collections.abc import Callable

from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.source import Row

UNKNOWN = "Invalid reference"


def _share(fund: str, expense_class: str, value: str, amount: str) -> Document:
    kind = "percentage" if value.endswith("%") else "amount"
    return {"fundId": fund, "expenseClassId": expense_class, "value": value.rstrip("%"), "distributionType": kind}


def _location(location: str, physical: str, electronic: str) -> Document:
    return {"locationId": location, "quantityPhysical": physical, "quantityElectronic": electronic}


def _named(*members: str) -> Callable[..., Document]:
    return lambda *parts: dict(zip(members, parts, strict=True))


# For each such cell: the list that it holds, and how an item is made of its parts.
LISTS: dict[str, tuple[str, Callable[..., Document]]] = {
    "packedContributors": ("contributors", _named("contributor", "contributorNameTypeId")),
    "packedProductIds": ("details.productIds", _named("productId", "qualifier", "productIdType")),
    "packedReferences": ("vendorDetail.referenceNumbers", _named("refNumber", "refNumberType")),
    "packedFunds": ("fundDistribution", _share),
    "packedLocations": ("locations", _location),
}
PACKED = (*LISTS, "packedDiscount")


def unpack(row: Row) -> None:
    for name in PACKED:
        if not (cell := row.document.pop(name, None)):
            continue
        items = [item.split('""') for item in cell.removeprefix('"').removesuffix('"').split('" | "')]
        try:
            row.document |= _list(row, name, items) if name in LISTS else _discount(*items[0])
        except (TypeError, ValueError):
            row.faults.append(rule_fault(f"is not as FOLIO writes it: {shown(cell)}", path=name))


def _list(row: Row, name: str, items: list[list[str]]) -> Document:
    path, item_of = LISTS[name]
    if any(UNKNOWN in parts for parts in items):
        row.note(f"has “{UNKNOWN}”, which was left out", name)
    kept = (item_of(*parts) for parts in items if parts[0] not in ("", UNKNOWN))
    return {path: [{member: part for member, part in item.items() if part not in ("", UNKNOWN)} for item in kept]}


def _discount(value: str, kind: str = "") -> Document:
    """It says that there is none, so the vendor's is not given."""
    return {"cost.discount": value.rstrip("%") or 0, "cost.discountType": kind or "percentage"}
