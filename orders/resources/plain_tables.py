"""How the tables and counters that are no resources go from one installation to another."""

from folio_storage.records.plain_tables import carry, keep_ahead, tell_after_restore
from orders import models
from orders.services.numbers import po_numbers_pass_used

carry(models.Dispatch, "dispatches", key=("order_id", "kind", "sent_date"))
carry(models.Cancellation, "cancellations")
carry(models.LastRun, "serial-patterns")
carry(models.PoNumberCounter, "order-number-counter", key=("id",))

keep_ahead(models.PoNumberCounter, "next_number", catch_up=po_numbers_pass_used)

tell_after_restore(
    "Vendors have had these orders, or claims for them, since the backup. The restored data does not know that",
    tables=(models.Dispatch, models.PurchaseOrder),
    sql="""
        SELECT coalesce(po_number, order_id::text)
        FROM (
            SELECT order_id, kind, sent_date FROM {replaced}.orders_dispatch letter
            WHERE NOT to_jsonb(letter) @> '{"way": "presumed"}'  -- Release 2 has no such column.
            EXCEPT SELECT order_id, kind, sent_date FROM orders_dispatch
        ) sent LEFT JOIN {replaced}.orders_purchaseorder ON id = order_id
    """,
)
tell_after_restore(
    "FOLIO's export worker has sent these lines since the backup. It sends them again unless they are given a "
    "lastEDIExportDate",
    tables=(models.PoLine,),
    sql="""
        SELECT coalesce(restored.po_line_number, id::text)
        FROM orders_poline restored JOIN {replaced}.orders_poline replaced USING (id)
        WHERE restored.last_edi_export_date IS NULL AND replaced.last_edi_export_date IS NOT NULL
    """,
)
