"""Dispatches remember what their letters said. Earlier ones get it from the history of their orders and lines."""

from django.db import migrations, models

import folio_storage.records.fields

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
LINE_COLUMNS = """
    id, purchase_order_id, updated_date, receipt_status, payment_status, cost, po_line_number, title_or_package,
    contributors, edition, publisher, publication_date, details, vendor_detail, rush
"""
ORDER_COLUMNS = "id, po_number, ship_to, bill_to, vendor"

# An event holds the state that its change put an end to, so the first one after a moment has the state at that moment.
# A letter that is dated before its order was made, as the demo's are, is taken to have said what the order says now.
FILL_IN = f"""
    WITH states AS (
        SELECT {LINE_COLUMNS}, pgh_created_at AS until, pgh_id FROM orders_polineevent
        UNION ALL SELECT {LINE_COLUMNS}, 'infinity', NULL FROM orders_poline
    ), moments AS (
        SELECT letter.id, order_id, CASE WHEN sent_date < po.created_date THEN now() ELSE sent_date END AS moment
        FROM orders_dispatch letter LEFT JOIN orders_purchaseorder po ON po.id = order_id WHERE kind = 'order'
    ), said AS (
        SELECT letter_id, jsonb_object_agg(line.id, {TERMS}) AS lines
        FROM (
            SELECT DISTINCT ON (moments.id, states.id) moments.id AS letter_id, states.*
            FROM moments JOIN states ON purchase_order_id = order_id
            WHERE until > moment AND coalesce(updated_date, moment) <= moment
            ORDER BY moments.id, states.id, pgh_id
        ) line
        WHERE 'Cancelled' NOT IN (receipt_status, payment_status) GROUP BY letter_id
    )
    UPDATE orders_dispatch letter SET
        vendor_id = CASE
            WHEN EXISTS (
                SELECT FROM acquisitions_vendorevent
                WHERE id = po.vendor AND pgh_label = 'delete' AND pgh_context ->> 'via' = 'a merge'
            ) THEN (SELECT vendor FROM orders_purchaseorder WHERE id = po.id)
            ELSE po.vendor
        END,
        contents = jsonb_build_object(
            'order', jsonb_build_object('number', po.po_number, 'ship to', po.ship_to, 'bill to', po.bill_to),
            'lines', coalesce(said.lines, '{{}}')
        )
    FROM moments LEFT JOIN said ON said.letter_id = moments.id, LATERAL (
        SELECT {ORDER_COLUMNS}, pgh_id FROM orders_purchaseorderevent
        WHERE id = moments.order_id AND pgh_created_at > moment
        UNION ALL SELECT {ORDER_COLUMNS}, NULL FROM orders_purchaseorder WHERE id = moments.order_id
        ORDER BY pgh_id LIMIT 1
    ) po
    WHERE letter.id = moments.id
"""
WAYS = [
    ("server", "Through the mail server"),
    ("own program", "From their own mail program"),
    ("by hand", "By post, by phone or on the vendor's site"),
    ("presumed", "Presumed"),
]


class Migration(migrations.Migration):
    dependencies = [("orders", "0012_titles_follow_units"), ("acquisitions", "0002_vendors_and_funds")]

    operations = [
        migrations.AddField(
            "dispatch", "way", models.TextField(choices=WAYS, default="server"), preserve_default=False
        ),
        migrations.AddField("dispatch", "subject", models.TextField(default="")),
        migrations.AddField("dispatch", "vendor_id", models.UUIDField(null=True)),
        migrations.AddField("dispatch", "contents", folio_storage.records.fields.NestedField(default=dict)),
        migrations.RunSQL(["UPDATE orders_dispatch SET way = 'own program' WHERE by_own_program", FILL_IN]),
        migrations.RemoveField("dispatch", "by_own_program"),
        migrations.RunSQL(
            "DELETE FROM orders_dispatch twin USING orders_dispatch first WHERE twin.id > first.id"
            " AND (twin.order_id, twin.kind, twin.sent_date) = (first.order_id, first.kind, first.sent_date)"
        ),
        migrations.AddConstraint(
            "dispatch", models.UniqueConstraint(fields=("order_id", "kind", "sent_date"), name="dispatch_unique")
        ),
    ]
