"""How an order differs from what its vendor has been told. It is SQL, so that a list can ask it of every order.

A letter is remembered as the order's own facts and each line's terms. Once something has come on a line, or it is paid,
the vendor knows the book and its price, so only its copies are compared.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import F

from folio_storage.database.expressions import Sql, condition
from folio_storage.records import tables
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from orders.models import Dispatch, PurchaseOrder
from orders.workflow.ordering.life_cycle import COMPLETE

# Stored letters are in this form, so a change to it needs a migration.
TERMS = """jsonb_build_object(
    'written', extract(epoch FROM line.updated_date),
    'copies', jsonb_build_array(
        coalesce(line.cost -> 'quantityPhysical', '0'), coalesce(line.cost -> 'quantityElectronic', '0')
    ),
    'particulars', jsonb_strip_nulls(jsonb_build_object(
        'number', line.po_line_number,
        'title', line.title_or_package,
        'authors', jsonb_path_query_array(line.contributors, '$[*].contributor'),
        'edition', nullif(line.edition, ''),
        'publisher', nullif(line.publisher, ''),
        'date', nullif(line.publication_date, ''),
        'ids', jsonb_path_query_array(coalesce(line.details, '{}'), '$.productIds[*].productId'),
        'account', nullif(line.vendor_detail ->> 'vendorAccount', ''),
        'instructions', nullif(line.vendor_detail ->> 'instructions', ''),
        'rush', line.rush,
        'price', jsonb_build_object(
            'currency', line.cost -> 'currency',
            'physical', nullif(line.cost -> 'listUnitPrice', '0'),
            'electronic', nullif(line.cost -> 'listUnitPriceElectronic', '0'),
            'discount', nullif(line.cost -> 'discount', '0'),
            'as', CASE WHEN line.cost -> 'discount' <> '0' THEN line.cost -> 'discountType' END,
            'additional', nullif(line.cost -> 'additionalCost', '0')
        )
    ))
)"""
FACTS = "jsonb_build_object('number', po.po_number, 'ship to', po.ship_to, 'bill to', po.bill_to)"

IS_WANTED = "po.workflow_status <> 'Closed' AND 'Cancelled' NOT IN (line.receipt_status, line.payment_status)"
IS_DONE = "line.receipt_status = 'Fully Received'"
IS_KNOWN = """(
    line.receipt_status IN ('Partially Received', 'Fully Received') OR line.payment_status = 'Fully Paid'
    OR EXISTS (SELECT FROM orders_piece WHERE po_line_id = line.id AND receiving_status = 'Received')
)"""
IS_ITS_VENDOR = "po.vendor IS NOT DISTINCT FROM letter.vendor_id"
# For one `letter` of one order, `po`: each line that differs, with its terms as they were said and as they are wanted.
CHANGED_LINES = f"""
    SELECT coalesce(line.id, said.id::uuid), said.terms, CASE WHEN {IS_WANTED} AND {IS_ITS_VENDOR} THEN {TERMS} END
    FROM jsonb_each(letter.contents -> 'lines') said (id, terms)
    FULL JOIN (SELECT * FROM orders_poline WHERE purchase_order_id = po.id) line ON line.id = said.id::uuid
    WHERE CASE
        WHEN line.id IS NULL THEN true
        WHEN NOT ({IS_WANTED} AND {IS_ITS_VENDOR}) THEN said.id IS NOT NULL AND NOT {IS_DONE}
        WHEN said.id IS NULL THEN NOT {IS_DONE}
        WHEN said.terms -> 'written' = to_jsonb(extract(epoch FROM line.updated_date)) THEN false
        WHEN said.terms - 'written' = {TERMS} - 'written' THEN false
        ELSE said.terms -> 'copies' <> {TERMS} -> 'copies' OR NOT {IS_KNOWN}
    END
"""
HAS_LINE_TO_COME = f"""EXISTS (
    SELECT FROM orders_poline line WHERE line.purchase_order_id = po.id AND {IS_WANTED} AND NOT {IS_DONE}
)"""
HAS_NEW_FACTS = f"letter.contents -> 'order' <> {FACTS} AND {IS_ITS_VENDOR} AND {HAS_LINE_TO_COME}"
HAS_NO_DELIVERY = """NOT EXISTS (
    SELECT FROM orders_poline line
    WHERE line.purchase_order_id = po.id AND line.receipt_status IN ('Partially Received', 'Fully Received')
) AND NOT EXISTS (
    SELECT FROM orders_poline line JOIN orders_piece piece ON piece.po_line_id = line.id
    WHERE line.purchase_order_id = po.id AND piece.receiving_status = 'Received'
)"""
HAS_LETTER = "EXISTS (SELECT FROM orders_dispatch WHERE order_id = po.id AND kind = 'order')"
# The last letter that each vendor of an order is known to have had, and any after it that have perhaps gone.
LETTERS = f"""
    orders_dispatch letter JOIN orders_purchaseorder po ON po.id = letter.order_id
    WHERE letter.kind = 'order'
    AND (po.workflow_status, po.close_reason ->> 'reason') IS DISTINCT FROM ('Closed', '{COMPLETE}')
    AND NOT EXISTS (
        SELECT FROM orders_dispatch later
        WHERE later.order_id = letter.order_id AND later.kind = 'order' AND later.has_gone
        AND later.vendor_id IS NOT DISTINCT FROM letter.vendor_id
        AND (later.sent_date, later.id) > (letter.sent_date, letter.id)
    )
"""
TO_BE_SENT = f"""
    SELECT po.id FROM orders_purchaseorder po
    WHERE po.workflow_status = 'Open' AND po.manual_po IS NOT TRUE
    AND {HAS_LINE_TO_COME} AND NOT {HAS_LETTER} AND {HAS_NO_DELIVERY}
    UNION ALL
    SELECT po.id FROM {LETTERS} AND (
        NOT letter.has_gone OR EXISTS ({CHANGED_LINES}) OR {HAS_NEW_FACTS}
        OR NOT {IS_ITS_VENDOR} AND {HAS_LINE_TO_COME} AND NOT EXISTS (
            SELECT FROM orders_dispatch WHERE order_id = po.id AND kind = 'order' AND vendor_id = po.vendor
        )
    )
"""


@dataclass(frozen=True)
class LineChange:
    """A line's terms as the vendor was told them, and as they are. It is new without the first."""

    line_id: UUID
    said: Document | None
    wanted: Document | None  # None if it is cancelled.

    @property
    def kind(self) -> str:
        if not self.wanted:
            return "cancelled"
        return "changed" if self.said else "new"

    @property
    def terms(self) -> Document:
        return self.wanted or self.said or {}


@dataclass
class Untold:
    """What one vendor of an order has not been told since the letters that it has had."""

    vendor_id: UUID | None
    has_had_a_letter: bool = False
    lines: dict[UUID, LineChange] = field(default_factory=dict)
    facts: Document = field(default_factory=dict)  # The order's own that have changed, as they were said.
    doubtful: list[Dispatch] = field(default_factory=list)  # Letters that have perhaps gone.

    @property
    def has_changes(self) -> bool:
        return bool(self.lines or self.facts)


def is_to_be_sent() -> Sql:
    """The condition that an order has not been sent, has changed since, or has only perhaps been sent."""
    return condition(f"{{}} IN ({TO_BE_SENT.replace('{}', '{{}}')})", F("id"))


def to_be_sent(order_ids: Collection[UUID]) -> set[UUID]:
    """Those of the orders that `is_to_be_sent` holds for."""
    sql = f"SELECT id FROM ({TO_BE_SENT}) listed WHERE id = ANY(%s::uuid[])"
    return {order_id for (order_id,) in tables.rows_of(sql, [tables.uuid_array(order_ids)])}


def contents_of(order_ids: Collection[UUID]) -> dict[UUID, Document]:
    """What a letter to each order's present vendor would leave it with."""
    sql = f"""
        SELECT po.id, jsonb_build_object('order', {FACTS}, 'lines', (
            SELECT coalesce(jsonb_object_agg(line.id, {TERMS}), '{{}}') FROM orders_poline line
            WHERE line.purchase_order_id = po.id AND {IS_WANTED}
        ))::text
        FROM orders_purchaseorder po WHERE po.id = ANY(%s::uuid[])
    """
    return {order_id: exact_json.loads(text) for order_id, text in tables.rows_of(sql, [tables.uuid_array(order_ids)])}


def evidently_sent(order_ids: Collection[UUID]) -> list[UUID]:
    """Returns the open orders that have no letter, but are ticked as sent by hand or have had a delivery."""
    sql = f"""
        SELECT po.id FROM orders_purchaseorder po
        WHERE po.id = ANY(%s::uuid[]) AND po.workflow_status = 'Open' AND NOT {HAS_LETTER}
        AND (po.manual_po AND {HAS_LINE_TO_COME} OR NOT ({HAS_NO_DELIVERY}))
    """
    return [order_id for (order_id,) in tables.rows_of(sql, [tables.uuid_array(order_ids)])]


def untold_of(order_ids: Collection[UUID]) -> dict[UUID, dict[UUID | None, Untold]]:
    """Returns what has not been told, by order and by each vendor that has had a letter about it."""
    sql = f"""
        SELECT letter.id, CASE WHEN {HAS_NEW_FACTS} THEN {FACTS} END::text, (
            SELECT coalesce(jsonb_agg(jsonb_build_array(id, said, wanted)), '[]')
            FROM ({CHANGED_LINES}) changed (id, said, wanted)
        )::text
        FROM {LETTERS} AND po.id = ANY(%s::uuid[]) ORDER BY letter.sent_date, letter.id
    """
    rows = tables.rows_of(sql, [tables.uuid_array(order_ids)])
    letters = Dispatch.objects.in_bulk([letter_id for letter_id, *_ in rows])
    found: dict[UUID, dict[UUID | None, Untold]] = defaultdict(dict)
    for letter_id, facts, lines in rows:
        letter = letters[letter_id]
        untold = found[letter.order_id].setdefault(letter.vendor_id, Untold(letter.vendor_id))
        untold.has_had_a_letter |= letter.has_gone
        if not letter.has_gone:
            untold.doubtful.append(letter)
        for name, value in exact_json.loads(facts or "{}").items():
            if value != letter.contents["order"][name]:
                untold.facts.setdefault(name, letter.contents["order"][name])
        for line_id, said, wanted in exact_json.loads(lines):
            untold.lines.setdefault(UUID(line_id), LineChange(UUID(line_id), said, wanted))
    return found


def with_a_vendor(orders: Sequence[PurchaseOrder]) -> set[UUID]:
    """Returns the orders on which a vendor was asked for something that has not come or been called off."""
    sql = f"""
        SELECT po.id FROM {LETTERS} AND po.id = ANY(%s::uuid[]) AND letter.way <> '{Dispatch.Way.PRESUMED}' AND EXISTS (
            SELECT FROM jsonb_object_keys(letter.contents -> 'lines') said (id)
            WHERE NOT EXISTS (SELECT FROM orders_poline line WHERE line.id = said.id::uuid AND {IS_DONE})
        )
    """
    return {order_id for (order_id,) in tables.rows_of(sql, [tables.uuid_array([order.id for order in orders])])}
