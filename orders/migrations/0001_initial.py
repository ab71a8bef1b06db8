import uuid

from django.db import migrations, models

import folio_storage.records.timestamps


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("database", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Eresource",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.IntegerField(default=1, editable=False)),
                (
                    "created_date",
                    models.DateTimeField(
                        default=folio_storage.records.timestamps.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "created_by_user_id",
                    models.UUIDField(default=uuid.UUID("06c3485f-631c-427e-bade-5e763636c470"), editable=False),
                ),
                ("created_by_username", models.TextField(editable=False, null=True, verbose_name="created by")),
                (
                    "updated_date",
                    models.DateTimeField(
                        default=folio_storage.records.timestamps.now, editable=False, null=True, verbose_name="updated"
                    ),
                ),
                ("updated_by_user_id", models.UUIDField(editable=False, null=True)),
                ("updated_by_username", models.TextField(editable=False, null=True, verbose_name="updated by")),
                ("activated", models.BooleanField(null=True)),
                ("activation_due", models.IntegerField(null=True, verbose_name="days until activation")),
                ("create_inventory", models.BooleanField(null=True)),
                ("trial", models.BooleanField(null=True)),
                ("expected_activation", models.DateTimeField(null=True)),
                ("user_limit", models.IntegerField(null=True)),
                ("access_provider", models.UUIDField(null=True)),
                ("po_line_id", models.UUIDField(db_index=True, null=True, verbose_name="order line")),
                ("license", models.UUIDField(null=True, verbose_name="licence")),
            ],
            options={
                "verbose_name": "e-resource",
            },
        ),
        migrations.CreateModel(
            name="Piece",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.IntegerField(default=1, editable=False)),
                (
                    "created_date",
                    models.DateTimeField(
                        default=folio_storage.records.timestamps.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "created_by_user_id",
                    models.UUIDField(default=uuid.UUID("06c3485f-631c-427e-bade-5e763636c470"), editable=False),
                ),
                ("created_by_username", models.TextField(editable=False, null=True, verbose_name="created by")),
                (
                    "updated_date",
                    models.DateTimeField(
                        default=folio_storage.records.timestamps.now, editable=False, null=True, verbose_name="updated"
                    ),
                ),
                ("updated_by_user_id", models.UUIDField(editable=False, null=True)),
                ("updated_by_username", models.TextField(editable=False, null=True, verbose_name="updated by")),
                ("caption", models.TextField(null=True)),
                ("comment", models.TextField(null=True)),
                (
                    "format",
                    models.TextField(
                        choices=[("Physical", "Physical"), ("Electronic", "Electronic"), ("Other", "Other")]
                    ),
                ),
                ("item_id", models.UUIDField(null=True, verbose_name="item")),
                ("location_id", models.UUIDField(null=True, verbose_name="location")),
                ("po_line_id", models.UUIDField(db_index=True, verbose_name="order line")),
                (
                    "receiving_status",
                    models.TextField(
                        choices=[("Received", "Received"), ("Expected", "Expected")],
                        default="Expected",
                        verbose_name="status",
                    ),
                ),
                ("supplement", models.BooleanField(null=True)),
                ("received_date", models.DateTimeField(null=True, verbose_name="received")),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
