"""Gives titles the units that their orders were given through the API, which left the titles and their pieces open."""

from typing import Any

from django.conf import settings
from django.db import migrations

# A title whose own units were ever changed has them on purpose.
FOLLOW = """
    UPDATE orders_title title SET acq_unit_ids = po.acq_unit_ids, version = title.version + 1
    FROM orders_poline line JOIN orders_purchaseorder po ON po.id = line.purchase_order_id
    WHERE line.id = title.po_line_id AND cardinality(po.acq_unit_ids) > 0 AND title.acq_unit_ids <> po.acq_unit_ids
      AND EXISTS (
          SELECT FROM orders_purchaseorderevent former WHERE former.id = po.id AND former.acq_unit_ids = title.acq_unit_ids
      )
      AND NOT EXISTS (
          SELECT FROM orders_titleevent former WHERE former.id = title.id AND former.acq_unit_ids <> title.acq_unit_ids
      )
"""


def follow(apps: Any, schema_editor: Any) -> None:
    if settings.FOLIO_AUTH != "gateway":
        schema_editor.execute(FOLLOW)
        schema_editor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # Or a later migration could not alter the table.
        schema_editor.execute("SET CONSTRAINTS ALL DEFERRED")


class Migration(migrations.Migration):
    dependencies = [("orders", "0011_work_list_indexes"), ("pghistory", "0007_auto_20250421_0444")]

    operations = [migrations.RunPython(follow, migrations.RunPython.noop)]
