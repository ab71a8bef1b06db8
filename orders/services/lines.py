"""A line makes its title, keeps it in step, and takes it along when it goes."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from uuid import UUID

from django.db.models import Q

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import MissingParent, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, Title

SAME_NAME = (
    "po_line_number",
    "instance_id",
    "contributors",
    "edition",
    "publisher",
    "claiming_active",
    "claiming_interval",
)
UNDATED = datetime.max.replace(tzinfo=UTC)
DESCRIPTION = ("instance_id", "title", "publisher", "published_date", "contributors", "product_ids")  # Of a title.


def lines_sync_titles(changes: Sequence[Change[PoLine]], actor: Actor) -> None:
    single = [change for change in changes if not change.record.is_package and Title not in change.copied_with]
    packages = _package_lines(single, actor)
    titles = _first_titles([change.record.id for change in single if not change.is_new])
    units = order_units([change.record for change in single if change.record.id not in titles])
    title_changes = []
    for change in single:
        line = change.record
        stored = titles.get(line.id)
        values = _title_values(line)
        if package := packages.get(line.package_po_line_id):
            values |= values_from_package(package)
        elif change.stored and change.stored.package_po_line_id and not line.package_po_line_id:
            values["package_name"] = None
        if stored is None:
            acknowledged = (line.details or {}).get("isAcknowledged", False)
            title = Title(
                po_line_id=line.id,
                acq_unit_ids=units[line.id],
                is_acknowledged=acknowledged,
                made_by_line=True,
                **values,
            )
            title_changes.append(Change(title, is_new=True, origin=Origin.RULE))
        elif any(getattr(stored, name) != value for name, value in values.items()):
            title = copy.copy(stored)  # What only the title holds stays.
            vars(title).update(values)
            title_changes.append(Change(title, is_new=False, origin=Origin.RULE, stored=stored))
    storage.save_locked(resource_for(Title), title_changes, actor.without_limits())


def leaving_its_title(change: Change[R]) -> Change[R]:
    """A line's change that its title does not follow, and so keeps what was edited on the title alone."""
    return replace(change, copied_with=frozenset([Title]))


def line_save_description(change: Change[PoLine], actor: Actor) -> None:
    """Saves a locked line. Its title takes only what an instance describes, and keeps any other edits."""
    line = change.record
    title = None if line.is_package else _first_titles([line.id]).get(line.id)
    storage.save(resource_for(PoLine), [leaving_its_title(change) if title else change], actor)
    if title:
        values = _title_values(line)
        vars(title).update({name: values[name] for name in DESCRIPTION})
        storage.save(resource_for(Title), [Change(title, is_new=False, origin=Origin.RULE)], actor.without_limits())


def lines_delete_contents(lines: Sequence[PoLine], actor: Actor) -> None:
    pieces = Piece.objects.filter(po_line__in=lines)
    # A piece's title may be on another line. All titles are locked at once, so that they go in order.
    titles = Title.objects.filter(
        Q(po_line__in=lines) | Q(id__in=list(pieces.values_list("title", flat=True).distinct()))
    )
    tables.lock(Title, list(titles.values_list("id", flat=True)))
    storage.delete_dependents(pieces, actor)
    storage.delete_dependents(Title.objects.filter(po_line__in=lines), actor)
    storage.delete_dependents(Eresource.objects.filter(po_line_id__in=[line.id for line in lines]), actor)


def values_from_package(line: PoLine) -> dict[str, object]:
    values: dict[str, object] = {
        "package_name": line.title_or_package,
        "po_line_number": line.po_line_number,
        "expected_receipt_date": instant_in(line.physical, "expectedReceiptDate"),
    }
    return values if line.details is None else values | {"receiving_note": line.details.get("receivingNote")}


def order_units(lines: Sequence[PoLine]) -> dict[UUID, list[UUID]]:
    """The units of each line's order."""
    if not lines:
        return {}
    orders = PurchaseOrder.objects.filter(id__in={line.purchase_order_id for line in lines})
    units = dict(orders.values_list("id", "acq_unit_ids"))
    return {line.id: units[line.purchase_order_id] for line in lines}


def instant_in(nested: Document | None, name: str) -> datetime | None:
    text = (nested or {}).get(name)
    return datetime.fromisoformat(text) if text else None


def _title_values(line: PoLine) -> dict[str, object]:
    details = line.details or {}
    return {name: getattr(line, name) for name in SAME_NAME} | {
        "title": line.title_or_package,
        "published_date": line.publication_date,
        "product_ids": details.get("productIds", []),
        "receiving_note": details.get("receivingNote"),
        "subscription_from": instant_in(details, "subscriptionFrom"),
        "subscription_to": instant_in(details, "subscriptionTo"),
        "subscription_interval": details.get("subscriptionInterval"),
        "expected_receipt_date": instant_in(line.physical, "expectedReceiptDate"),
    }


def _first_titles(line_ids: list[UUID]) -> dict[UUID, Title]:
    """The oldest title of each locked line, itself locked."""
    titles = tables.lock(Title, line_ids, by="po_line_id").values() if line_ids else ()
    newest_first = sorted(titles, key=lambda title: (title.created_date or UNDATED, title.id), reverse=True)
    return {title.po_line_id: title for title in newest_first}


def _package_lines(changes: list[Change[PoLine]], actor: Actor) -> dict[UUID | None, PoLine]:
    wanted = {package for change in changes if (package := change.record.package_po_line_id)}
    readable = resource_for(PoLine).readable(actor).filter(id__in=wanted) if wanted else ()
    packages: dict[UUID | None, PoLine] = {line.id: line for line in readable}
    faults = []
    for change in changes:
        package = change.record.package_po_line_id
        # A package that the line had already may have gone since.
        if package and package not in packages and not change.is_exact and change.alters("package_po_line_id"):
            problem = f"{package} names no stored po-line"
            faults.append(rule_fault(problem, path="packagePoLineId", value=str(package), record_id=change.record.id))
    if faults:
        raise MissingParent(*faults)
    return packages
