"""Fields and values in a librarian's words."""

from datetime import date, datetime
from typing import Any, Literal

from django.http import HttpRequest
from django.utils.html import format_html

from folio_storage.records.custom_fields import CustomValue
from folio_storage.records.errors import Fault, Refused
from folio_storage.records.resource import Resource
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.names import names_of
from folio_storage.transfer.sheets.headings import field_label

TONES: dict[str, str] = {}  # The colour of each status.
MAIN = "isPrimary"  # Addresses, e-mail addresses, phone numbers and web sites have it.
TOWN = ("city", "stateRegion", "zipCode")


def colour_statuses(tone: Literal["good", "waiting", "warning", "bad"], *statuses: str) -> None:
    TONES.update(dict.fromkeys(statuses, tone))


def label(path: str, kind: types.Type) -> str:
    if isinstance(kind, CustomValue):
        return kind.label
    return field_label(path, kind)


def subject_of(path: str, shape: types.Object) -> str:
    """A fault's path as a form names it: `locations[1].quantityPhysical` is “Locations, row 2: quantity”."""
    field, _, rest = path.partition("[")
    kind = dict(shape.leaves()).get(field, types.TEXT)
    if not rest:
        return label(field, kind)
    row, _, member = rest.replace("].", "]").partition("]")
    members = kind.item.members if isinstance(kind, types.List) and isinstance(kind.item, types.Object) else {}
    named = label(member, members.get(member, types.TEXT)).lower() or "this"
    return f"{label(field, kind)}, row {int(row) + 1}: {named}" if row.isdigit() else label(field, kind)


def fault_in_words(fault: Fault, resource: Resource[Any]) -> str:
    return f"{subject_of(fault.path, resource.layout.shape)} {fault.plainly}".strip()


def refusal_in_words(refusal: Refused, resource: Resource[Any]) -> str:
    words = (fault_in_words(fault, resource) for fault in refusal.faults[:20])
    return "; ".join(dict.fromkeys(text[:1].lower() + text[1:] for text in words))


def badge(status: str) -> str:
    return format_html('<span class="folio-badge {}">{}</span>', TONES.get(status, ""), status)


def local_day(instant: str | datetime) -> date:
    return days.day_of(instant)


def in_words(request: HttpRequest, kind: types.Type, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool) or isinstance(kind, types.Boolean):
        return "Yes" if value in (True, "true") else "No"
    if isinstance(value, list) and isinstance(kind, types.List) and kind.is_ordered:
        return "; ".join(_item_in_words(request, kind.item, item) for item in value)
    if isinstance(value, list):
        item = kind.item if isinstance(kind, types.List) else types.ANYTHING
        if isinstance(kind, CustomValue):
            item = kind
        return "; ".join(in_words(request, item, entry) for entry in value)
    if isinstance(value, dict) and isinstance(kind, types.Object) and MAIN in kind.members:
        return _contact_in_words(kind, value)
    if isinstance(value, dict):
        members = kind.members if isinstance(kind, types.Object) else {}
        kinds = {name: members.get(name, types.ANYTHING) for name in value}
        return ", ".join(
            f"{label(name, member)}: {in_words(request, member, value[name])}" for name, member in kinds.items()
        )
    if isinstance(kind, types.Choice | CustomValue):
        return kind.labels.get(value, str(value))
    if isinstance(kind, types.Uuid):
        return names_of(request, kind.refers_to, [value]).get(str(value), str(value))
    if isinstance(kind, types.Timestamp):
        return str(local_day(value))
    return str(value)


def _contact_in_words(kind: types.Object, contact: Document) -> str:
    """Writes an address or the like as on an envelope: “1 Quay Street, Hull HU1 1AA, UK (main)”."""
    lines: dict[str, list[str]] = {}
    for name in kind.members:
        if name != MAIN and contact.get(name):
            lines.setdefault("town" if name in TOWN else name, []).append(str(contact[name]))
    return ", ".join(map(" ".join, lines.values())) + (" (main)" if contact.get(MAIN) else "")


def _item_in_words(request: HttpRequest, kind: types.Type, item: Any) -> str:
    """Writes an item by its required members, with any ticked ones after them: “Cloth (chosen at first)”."""
    if not isinstance(kind, types.Object):
        return in_words(request, kind, item)
    named = ", ".join(in_words(request, kind.members[name], item.get(name)) for name in kind.required)
    ticked = [label(name, member).lower() for name, member in kind.members.items() if item.get(name) is True]
    return f"{named} ({', '.join(ticked)})" if ticked else named
