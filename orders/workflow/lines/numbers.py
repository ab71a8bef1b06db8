"""Numbers for orders, lines and pieces. However many there are, they take the same few statements."""

from collections import Counter
from collections.abc import Mapping, Sequence
from uuid import UUID

from django.db.models import F

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import PoLine, PurchaseOrder, Title
from orders.models.shapes import PO_NUMBER
from orders.services import numbers
from orders.workflow import rule_writes

LAST_LINE_NUMBER = 999


def new_po_number(order: Document) -> str:
    return f"{order.get('poNumberPrefix', '')}{numbers.po_number_take()}{order.get('poNumberSuffix', '')}"


def line_numbers_used(order: PurchaseOrder, line_count: int) -> int:
    """Returns how many line numbers an order has given. A deleted line's is not given again."""
    return max((order.next_pol_number or 1) - 1, line_count)


def line_numbers_take(lines: Sequence[PoLine], actor: Actor) -> list[str | None]:
    """Takes the next number for each line: None if its order has no number, or has given its last."""
    orders = tables.lock(PurchaseOrder, {line.purchase_order_id for line in lines}) if lines else {}
    highest: Counter[UUID] = Counter()
    for order_id, number in _numbered_lines(list(orders)):
        highest[order_id] = max(highest[order_id], int(number.rpartition("-")[2]))
    taken: list[str | None] = []
    advanced = {}
    for line in lines:
        order = orders[line.purchase_order_id]
        position = max(order.next_pol_number or 1, highest[order.id] + 1)
        if order.po_number and position <= LAST_LINE_NUMBER:
            order.next_pol_number = position + 1
            advanced[order.id] = order
            taken.append(f"{order.po_number}-{position}")
        else:
            taken.append(None)
    storage.advance_all(list(advanced.values()), actor)
    return taken


# A load's records are numbered at its end, or one could take a number that a later row has.


def loaded_orders_number(order_ids: list[UUID], work: Work) -> None:
    orders = resource_for(PurchaseOrder)
    stored = tables.lock(PurchaseOrder, order_ids)
    changes = []
    for order in map(stored.get, order_ids):
        if order and not order.po_number:
            number = new_po_number(orders.document(order))
            is_usable = PO_NUMBER.regex.fullmatch(number) and not _is_in_use(number)  # type: ignore[union-attr]
            changes.append(storage.amended(order, {"poNumber": number if is_usable else numbers.po_number_take()}))
    storage.save(orders, changes, work.actor.without_limits())


def loaded_lines_number(line_ids: list[UUID], work: Work) -> None:
    if waiting := work.last_steps.pop(loaded_orders_number, None):  # A later file or sheet brought them.
        loaded_orders_number(list(waiting), work)
    actor = work.actor.without_limits()
    stored = PoLine.objects.filter(po_line_number=None).in_bulk(line_ids)
    lines = [stored[line_id] for line_id in line_ids if line_id in stored]
    numbered = zip(lines, line_numbers_take(lines, actor), strict=True)
    _lines_renumber({line: number for line, number in numbered if number}, actor)


def lines_number_anew(line_ids: list[UUID], work: Work) -> None:
    """Clears the numbers of lines that a load is about to move, and gives new ones at its end."""
    lines = tables.lock(PoLine, line_ids).values() if line_ids else ()
    rule_writes.store([rule_writes.altered(line, po_line_number=None) for line in lines], work.actor)
    work.at_the_end(loaded_lines_number, line_ids)


def lines_follow_number(order: PurchaseOrder, former_numbers: Sequence[str], actor: Actor) -> None:
    """Gives the order's present number to the lines that begin with one that it had."""
    numbered = {}
    for line in order.lines.all():
        start, _, end = (line.po_line_number or "").rpartition("-")
        if start in former_numbers:
            numbered[line] = f"{order.po_number}-{end}"
    _lines_renumber(numbered, actor)


def restored_lines_renumber(line_ids: list[UUID], work: Work) -> None:
    """Gives restored lines any new number that their order got while they were away."""
    for order in PurchaseOrder.objects.filter(lines__in=line_ids, po_number__isnull=False).distinct():
        former = events_of(PurchaseOrder).filter(id=order.id).exclude(po_number=order.po_number)
        lines_follow_number(order, list(former.values_list("po_number", flat=True)), work.actor.without_limits())


def _lines_renumber(numbered: Mapping[PoLine, str], actor: Actor) -> None:
    """Stores the lines' new numbers. Their titles take the number, and nothing else."""
    if not numbered:
        return
    rule_writes.store([rule_writes.altered(line, po_line_number=number) for line, number in numbered.items()], actor)
    new = {line.id: number for line, number in numbered.items()}
    found = Title.objects.filter(tables.among(new, "po_line")).annotate(package=F("po_line__package_po_line_id"))
    # The title of a package's part has the package's number.
    titles = {title: new.get(title.package or title.po_line_id) for title in found}
    rule_writes.store(
        [rule_writes.altered(title, po_line_number=number) for title, number in titles.items() if number], actor
    )


def _numbered_lines(order_ids: list[UUID]) -> list[tuple[UUID, str]]:
    lines = PoLine.objects.filter(tables.among(order_ids, "purchase_order")) if order_ids else PoLine.objects.none()
    return [(order_id, number) for order_id, number in lines.values_list("purchase_order", "po_line_number") if number]


def _is_in_use(number: str) -> bool:
    return PurchaseOrder.objects.filter(po_number=number).exists()
