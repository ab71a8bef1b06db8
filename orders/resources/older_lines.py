"""Lines from earlier releases of FOLIO's module, changed as its own upgrades change them."""

from acquisitions.reference_data import METHODS
from folio_storage.records.schema.documents import Document

LOST_FIELDS = ("alerts", "reportingCodes")  # Until 13.9.
METHOD_IDS = {method["value"]: method["id"] for method in METHODS}  # Until 13.1, a line had the name.
REFERENCE_TYPES = {  # Until 11.1, a line had one reference number.
    "Supplier's continuation order": "Vendor continuation reference number",
    "Library's continuation order number": "Vendor continuation reference number",
    "Internal vendor number": "Vendor internal number",
    "Supplier's unique order line reference number": "Vendor order reference number",
    "Agent's unique subscription reference number": "Vendor subscription reference number",
}


def line_upgraded(line: Document) -> Document:
    """Returns a line in today's form. It has not been checked yet, so anything may be in it."""
    method, detail = line.get("acquisitionMethod"), line.get("vendorDetail")
    if "alerts" in line and isinstance(method, str) and method in METHOD_IDS:  # In a newer line, it is a name here.
        line = line | {"acquisitionMethod": METHOD_IDS[method]}
    if isinstance(detail, dict) and ("refNumber" in detail or "refNumberType" in detail):
        line = line | {"vendorDetail": _with_listed_reference(dict(detail))}
    return line


def _with_listed_reference(detail: Document) -> Document:
    listed = detail.get("referenceNumbers")
    if not isinstance(listed, list | None):
        return detail
    number, kind = detail.pop("refNumber", None), detail.pop("refNumberType", None)
    if number in (None, "") and kind in (None, ""):
        return detail
    kind = None if kind == "" else REFERENCE_TYPES.get(str(kind), kind)
    reference = {"refNumber": number, "refNumberType": kind, "vendorDetailsSource": "OrderLine"}
    return detail | {"referenceNumbers": [*(listed or ()), reference]}
