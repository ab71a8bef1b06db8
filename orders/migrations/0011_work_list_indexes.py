from django.db import migrations, models

import folio_storage.database.expressions


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0010_search_indexes"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="piece",
            name="piece_status",
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                fields=["receiving_status", "receipt_date"],
                include=("title", "po_line", "status_updated_date", "created_date", "claiming_interval"),
                name="piece_status",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(("receiving_status", "Received")),
                fields=["received_date"],
                include=("title", "po_line"),
                name="piece_received",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(
                fields=["purchase_order"], include=("id", "receipt_status", "payment_status"), name="line_statuses"
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(
                condition=models.Q(("order_format__in", ["Electronic Resource", "P/E Mix"])),
                fields=["purchase_order"],
                name="line_online",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(
                condition=models.Q(("eresource__trial", True)), fields=["purchase_order"], name="line_trial"
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(
                condition=models.Q(("eresource__activated", False)), fields=["purchase_order"], name="line_inactive"
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["workflow_status"], include=("id", "vendor", "manual_po"), name="order_status"),
        ),
        migrations.AddIndex(
            model_name="title",
            index=models.Index(
                folio_storage.database.expressions.Sql(
                    'left({}, 600) COLLATE "C"',
                    folio_storage.database.expressions.Sql(
                        "regexp_replace(\n    regexp_replace({}, '[0-9]+', 'X000000000000000\\&', 'g'), 'X0+(?=[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9])', '', 'g')",
                        folio_storage.database.expressions.Sql(
                            "folio_fold(left(nullif({}, ''), 200)) COLLATE \"C\"", models.F("title")
                        ),
                    ),
                ),
                name="title_order",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=models.Index(
                condition=models.Q(("claiming_active", True)),
                fields=["id"],
                include=("claiming_interval",),
                name="title_claiming",
            ),
        ),
    ]
