"""Writes the letter for an order or a claim."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from uuid import UUID

from django.db.models import Count
from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from acquisitions.models import LibraryDetails, Vendor
from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.natural_order import natural_key
from folio_storage.staff.names import actor_of, names_of
from orders.exchange.letters.contents import Alteration, Copies, Item, Letter, exactly, joined
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow.claiming import claims
from orders.workflow.funds import line_totals
from orders.workflow.funds.ordered_prices import Ordered, lines_as_ordered
from orders.workflow.lines import prices
from orders.workflow.lines.vendor_terms import account_to_quote
from orders.workflow.ordering import life_cycle, order_changes
from orders.workflow.ordering.order_changes import LineChange, Untold
from orders.workflow.problems import copies_in_words
from orders.workflow.statuses import Receipt, Status

FORMATS = {
    "physical": ("quantityPhysical", "listUnitPrice"),
    "electronic": ("quantityElectronic", "listUnitPriceElectronic"),
}
PLEASE_SUPPLY = "Please supply the following, and quote each line's number on your invoice."
REPEAT = "This replaces any earlier copy of the same order. Please do not supply it twice."
AMENDMENT = "Please note these changes to our order. The rest of it stands."
REPEAT_OF_CHANGES = "You may have had some of these changes already. Please do not make them twice."
CANCELLATION = "We cancel what you have not yet supplied of this order."
CLOSED = "This order is closed, and nothing more is to be supplied on it."
NEW_FACTS = {
    "number": "Its number was {}.",
    "ship to": "It is to be shipped to another address.",
    "bill to": "It is to be billed to another address.",
}
PARTICULARS = {
    "number": "its number was {}",
    "title": "another title",
    "authors": "other authors",
    "edition": "another edition",
    "publisher": "another publisher",
    "date": "another publication date",
    "ids": "another ISBN or other number",
    "account": "another account",
    "instructions": "other instructions",
    "rush": "another urgency",
    "price": "another price",
}


def order_letter(request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> Letter:
    """The order with those lines, as if the vendor had heard nothing of it."""
    name, vendor = _addressee(request, order.vendor)
    ordered = lines_as_ordered(lines)
    items = [_ordered(line, vendor) for line in ordered.lines.values()]
    return Letter(
        title=f"Purchase order {order}",
        library=LibraryDetails.current(),
        vendor_name=name,
        vendor=vendor,
        signer=str(request.user),
        opening=CLOSED if order.workflow_status == Status.CLOSED else PLEASE_SUPPLY,
        items=items,
        facts=_facts(request, order),
        total=total_in_words([*ordered.lines.values()]) if lines else "",
        remarks=_remarks(ordered),
    )


def next_letter(request: HttpRequest, order: PurchaseOrder, untold: Untold) -> Letter:
    """What that vendor has yet to be told: the order, the changes to it, its cancellation, or else the same again."""
    is_on_order = untold.vendor_id == order.vendor and order.workflow_status != Status.CLOSED
    live = life_cycle.live_lines(order) if is_on_order else []
    is_amendment = untold.has_had_a_letter and untold.has_changes
    if is_amendment:
        lines = [line for line in live if line.id in untold.lines]
    else:
        lines = [line for line in live if line.receipt_status != Receipt.FULLY_RECEIVED]
    letter = order_letter(request, order, lines)
    letter.vendor_name, letter.vendor = _addressee(request, untold.vendor_id)
    cancelled = [_cancelled(order, change) for change in untold.lines.values() if not change.wanted]
    cancelled.sort(key=lambda item: natural_key(item.line.po_line_number or ""))

    if cancelled and not live:
        letter.title, letter.opening = f"Cancellation of purchase order {order}", CANCELLATION
        letter.facts = {"Ordered": letter.facts["Date"]}
    elif is_amendment:
        letter.title = f"Changes to purchase order {order}"
        letter.opening = " ".join([AMENDMENT, *new_facts(untold)])
        letter.total = total_in_words([*lines_as_ordered(live).lines.values()])
        letter.total_label = "Total of the whole order"
        for item in letter.items:
            change = untold.lines[item.line.id]
            item.change = Alteration.CHANGED if change.said else Alteration.NEW
            item.what_changed = what_changed(change) if change.said else ""
        letter.items.sort(key=lambda item: item.change != Alteration.NEW)
    elif untold.has_had_a_letter or untold.doubtful or order_changes.evidently_sent([order.id]):
        letter.opening += f"\n{REPEAT}"
    letter.items += cancelled
    if untold.doubtful and is_amendment:
        letter.opening += f"\n{REPEAT_OF_CHANGES}"
    _note_deliveries(letter.items)
    return letter


def new_facts(untold: Untold) -> list[str]:
    """A sentence for each of the order's own facts that has changed."""
    return [NEW_FACTS[name].format(said) for name, said in untold.facts.items()]


def what_changed(change: LineChange) -> str:
    """Returns words such as “5 copies, not 2; another price”."""
    said, wanted = change.said or {}, change.wanted or {}
    words = []
    for kind, old, new in zip(("", "electronic "), said["copies"], wanted["copies"], strict=True):
        if old != new:
            words.append(f"{copies_in_words(new).replace(' ', f' {kind}')}, not {old}")
    before, now = said["particulars"], wanted["particulars"]
    words += [text.format(before.get(name)) for name, text in PARTICULARS.items() if before.get(name) != now.get(name)]
    return "; ".join(words)


def claim_letter(
    request: HttpRequest, vendor_id: str | None, pieces: Sequence[Piece], *, is_marked: bool = False
) -> Letter:
    """Writes a claim for the pieces. With `is_marked` they are marked for this very claim, and its notes."""
    name, vendor = _addressee(request, vendor_id)
    lateness = claims.lateness_of(pieces)
    ordered = lines_as_ordered([piece.po_line for piece in pieces])
    items = [_claimed(piece, ordered.lines[piece.po_line_id], lateness.get(piece.id), vendor) for piece in pieces]
    spent = set() if is_marked else claims.notes_sent(pieces)
    for item, piece in zip(items, pieces, strict=True):
        if piece.id in spent:
            item.instructions = ""
    return Letter(
        title="Claim for items not received",
        library=LibraryDetails.current(),
        vendor_name=name,
        vendor=vendor,
        signer=str(request.user),
        opening="We have not received the items below. Please send them, or tell us when to expect them.",
        items=items,
        facts={"Date": day_in_words(days.from_today())},
        remarks=_remarks(ordered),
    )


def total_in_words(lines: Sequence[PoLine]) -> str:
    """Returns the lines' total as on a letter: at their prices, and without cancelled lines."""
    return line_totals.in_words(prices.totals(lines))


def day_in_words(day: date) -> str:
    return day.isoformat()


def _facts(request: HttpRequest, order: PurchaseOrder) -> dict[str, str]:
    placed = day_in_words(days.day_or_none(order.date_ordered) or days.from_today())
    facts = {"Date": "Draft: not yet placed" if order.workflow_status == Status.PENDING else placed}
    for label, address in ("Ship to", order.ship_to), ("Bill to", order.bill_to):
        if address:
            facts[label] = names_of(request, "address", [address])[str(address)]
    return facts


def _cancelled(order: PurchaseOrder, change: LineChange) -> Item:
    """Returns a cancelled line's item from what the vendor was told, as the line may have been deleted since."""
    said = change.terms["particulars"]
    line = PoLine(id=change.line_id, purchase_order=order, po_line_number=said.get("number"))
    line.cost = {"currency": said["price"]["currency"]}
    return Item(
        line=line,
        title=said["title"],
        product_ids=said["ids"],
        account=said.get("account", ""),
        copies=[Copies("", 0, None)],
        particulars=list(filter(None, ["; ".join(said["authors"])])),
        instructions="",
        change=Alteration.CANCELLED,
        what_changed=f"we ordered {copies_in_words(sum(change.terms['copies']))}",
    )


def _note_deliveries(items: Sequence[Item]) -> None:
    """Says on each item what has come, so that it is not supplied again. A serial's issues are no copies."""
    pieces = Piece.objects.filter(tables.among([item.line.id for item in items], "po_line"))
    received = pieces.filter(receiving_status="Received", po_line__checkin_items=False).exclude(supplement=True)
    counts = dict(received.values_list("po_line").annotate(count=Count("*")))
    for item in items:
        if count := counts.get(item.line.id):
            rest = sum(copies.quantity for copies in item.copies) - count
            to_supply = f"Please supply only {copies_in_words(rest)} more." if rest > 0 else ""
            received_already = f"We have received {copies_in_words(count)} already."
            item.instructions = joined(" ", (received_already, to_supply, item.instructions))


def _remarks(ordered: Ordered) -> list[str]:
    remarks = {
        "Prices are shown as they were ordered, and not as they were corrected at the desk.": ordered.has_former_prices,
        "Some prices have been corrected since they were ordered.": ordered.has_corrected_prices,
    }
    return [remark for remark, applies in remarks.items() if applies]


def _addressee(request: HttpRequest, vendor_id: UUID | str | None) -> tuple[str, Vendor | None]:
    if vendor_id is None:
        return "", None
    vendors = resource_for(Vendor)
    actor = actor_of(request)
    vendor = vendors.readable(actor).filter(id=vendor_id).first() if vendors.permits(actor, Operation.READ) else None
    is_hidden = vendors.out_of_reach([UUID(str(vendor_id))], actor, Operation.READ)
    return "" if is_hidden else names_of(request, "vendor", [vendor_id])[str(vendor_id)], vendor


def _ordered(line: PoLine, vendor: Vendor | None) -> Item:
    authors = joined("; ", (person.get("contributor") for person in line.contributors))
    imprint = joined(", ", (line.edition, line.publisher, line.publication_date))
    return Item(
        line=line,
        title=line.title_or_package,
        product_ids=_product_ids((line.details or {}).get("productIds", [])),
        account=account_to_quote(line, vendor),
        copies=_copies(line),
        particulars=[text for text in (authors, imprint, *_references(line)) if text],
        instructions=joined(" ", ("Rush." if line.rush else "", (line.vendor_detail or {}).get("instructions"))),
    )


def _claimed(piece: Piece, line: PoLine, lateness: claims.Lateness | None, vendor: Vendor | None) -> Item:
    title = piece.title
    its_format = "electronic" if piece.format == Piece.Format.ELECTRONIC else "physical"
    of_line = _copies(line)
    copies = next((copies for copies in of_line if copies.format == its_format), of_line[0])
    dates = {"Ordered": line.purchase_order.date_ordered, "Expected": piece.receipt_date}
    dated = [f"{what} {day_in_words(days.day_of(when))}" for what, when in dates.items() if when]
    return Item(
        line=line,
        title=title.title if title else line.title_or_package,
        product_ids=_product_ids(title.product_ids if title else []),
        account=account_to_quote(line, vendor),
        copies=[replace(copies, quantity=1)],
        particulars=[*_references(line), *dated],
        instructions=piece.external_note or "",
        piece=piece,
        lateness=_lateness_in_words(lateness) if lateness else "",
    )


def _lateness_in_words(lateness: claims.Lateness) -> str:
    words = [f"{lateness.days_overdue} day{pluralize(lateness.days_overdue)} overdue"] if lateness.days_overdue else []
    if lateness.last_claim:
        words.append(f"{lateness.claims} claim{pluralize(lateness.claims)}, last {day_in_words(lateness.last_claim)}")
    return "; ".join(words)


def _copies(line: PoLine) -> list[Copies]:
    cost, copies = line.cost, []
    for name, (quantity, price) in FORMATS.items():
        if cost.get(quantity):
            unit_price = exactly(cost[price], cost["currency"]) if price in cost else None
            copies.append(Copies(name, cost[quantity], unit_price, cost["currency"]))
    return copies or [Copies("", 0, None)]


def _product_ids(product_ids: Iterable[Document]) -> list[str]:
    numbered = (product for product in product_ids if product.get("productId"))
    return [joined(" ", (product["productId"], product.get("qualifier"))) for product in numbered]


def _references(line: PoLine) -> list[str]:
    references = (line.vendor_detail or {}).get("referenceNumbers", [])
    return [f"Your reference {reference['refNumber']}" for reference in references if reference.get("refNumber")]
