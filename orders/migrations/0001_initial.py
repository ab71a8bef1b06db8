import uuid

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import folio_storage.database.constraints
import folio_storage.database.expressions
import folio_storage.database.indexes
import folio_storage.records.fields
import folio_storage.records.timestamps


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("database", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BatchTracking",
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
                ("total_records", models.IntegerField(validators=[django.core.validators.MinValueValidator(1)])),
                (
                    "processed_count",
                    models.IntegerField(default=0, validators=[django.core.validators.MinValueValidator(0)]),
                ),
                ("started", models.DateTimeField(null=True)),
            ],
            options={
                "verbose_name": "batch in progress",
                "verbose_name_plural": "batches in progress",
            },
        ),
        migrations.CreateModel(
            name="BatchTrackingEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("total_records", models.IntegerField(validators=[django.core.validators.MinValueValidator(1)])),
                (
                    "processed_count",
                    models.IntegerField(default=0, validators=[django.core.validators.MinValueValidator(0)]),
                ),
                ("started", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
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
            name="EresourceEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("po_line_id", models.UUIDField(null=True, verbose_name="order line")),
                ("license", models.UUIDField(null=True, verbose_name="licence")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ExportHistory",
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
                ("export_job_id", models.UUIDField(verbose_name="job")),
                ("export_type", models.TextField(verbose_name="type")),
                ("export_date", models.DateTimeField(verbose_name="date")),
                ("export_method", models.TextField(null=True, verbose_name="method")),
                ("export_file_name", models.TextField(null=True, verbose_name="file name")),
                ("job_name", models.TextField(null=True)),
                ("job_status", models.TextField(null=True)),
                ("vendor_id", models.UUIDField(null=True, verbose_name="vendor")),
                ("vendor_name", models.TextField(null=True)),
                (
                    "exported_po_line_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None, verbose_name="line ids"
                    ),
                ),
            ],
            options={
                "verbose_name": "vendor export",
            },
        ),
        migrations.CreateModel(
            name="ExportHistoryEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("export_job_id", models.UUIDField(verbose_name="job")),
                ("export_type", models.TextField(verbose_name="type")),
                ("export_date", models.DateTimeField(verbose_name="date")),
                ("export_method", models.TextField(null=True, verbose_name="method")),
                ("export_file_name", models.TextField(null=True, verbose_name="file name")),
                ("job_name", models.TextField(null=True)),
                ("job_status", models.TextField(null=True)),
                ("vendor_id", models.UUIDField(null=True, verbose_name="vendor")),
                ("vendor_name", models.TextField(null=True)),
                (
                    "exported_po_line_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None, verbose_name="line ids"
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OrderInvoiceRelationship",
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
                ("invoice_id", models.UUIDField(db_index=True, verbose_name="invoice")),
            ],
            options={
                "verbose_name": "invoice link",
            },
        ),
        migrations.CreateModel(
            name="OrderInvoiceRelationshipEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("invoice_id", models.UUIDField(verbose_name="invoice")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OrderTemplate",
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
                ("extras", folio_storage.records.fields.NestedField(default=dict, editable=False)),
                ("template_name", models.TextField(verbose_name="name")),
                ("template_code", models.TextField(null=True, verbose_name="code")),
                ("template_description", models.TextField(null=True, verbose_name="description")),
                ("hidden_fields", folio_storage.records.fields.NestedField(null=True)),
                (
                    "category_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="categories"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OrderTemplateCategory",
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
                ("extras", folio_storage.records.fields.NestedField(default=dict, editable=False)),
                ("name", models.TextField()),
            ],
            options={
                "verbose_name": "template category",
                "verbose_name_plural": "template categories",
            },
        ),
        migrations.CreateModel(
            name="OrderTemplateCategoryEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("extras", folio_storage.records.fields.NestedField(default=dict, editable=False)),
                ("name", models.TextField()),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OrderTemplateEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("extras", folio_storage.records.fields.NestedField(default=dict, editable=False)),
                ("template_name", models.TextField(verbose_name="name")),
                ("template_code", models.TextField(null=True, verbose_name="code")),
                ("template_description", models.TextField(null=True, verbose_name="description")),
                ("hidden_fields", folio_storage.records.fields.NestedField(null=True)),
                (
                    "category_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="categories"
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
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
                (
                    "format",
                    models.TextField(
                        choices=[("Physical", "Physical"), ("Electronic", "Electronic"), ("Other", "Other")]
                    ),
                ),
                (
                    "receiving_status",
                    models.TextField(
                        choices=[
                            ("Received", "Received"),
                            ("Expected", "Expected"),
                            ("Late", "Late"),
                            ("Claim delayed", "Claim delayed"),
                            ("Claim sent", "Claim sent"),
                            ("Unreceivable", "Unreceivable"),
                        ],
                        default="Expected",
                        verbose_name="status",
                    ),
                ),
                ("status_updated_date", models.DateTimeField(null=True, verbose_name="status changed")),
                ("display_summary", models.TextField(null=True, verbose_name="summary")),
                ("enumeration", models.TextField(null=True)),
                ("chronology", models.TextField(null=True)),
                ("copy_number", models.TextField(null=True)),
                (
                    "sequence_number",
                    models.IntegerField(null=True, validators=[django.core.validators.MinValueValidator(1)]),
                ),
                ("supplement", models.BooleanField(null=True)),
                ("receipt_date", models.DateTimeField(null=True, verbose_name="expected")),
                ("received_date", models.DateTimeField(null=True, verbose_name="received")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days until the next claim")),
                ("barcode", models.TextField(null=True)),
                ("accession_number", models.TextField(null=True)),
                ("call_number", models.TextField(null=True)),
                ("location_id", models.UUIDField(null=True, verbose_name="location")),
                ("holding_id", models.UUIDField(null=True, verbose_name="holding")),
                ("item_id", models.UUIDField(null=True, verbose_name="item")),
                ("receiving_tenant_id", models.TextField(null=True, verbose_name="receiving tenant")),
                ("comment", models.TextField(null=True)),
                ("internal_note", models.TextField(null=True)),
                ("external_note", models.TextField(null=True, verbose_name="note to the vendor")),
                ("display_on_holding", models.BooleanField(default=False, null=True)),
                ("display_to_public", models.BooleanField(default=False, null=True)),
                ("is_bound", models.BooleanField(default=False, null=True, verbose_name="bound")),
                ("discovery_suppress", models.BooleanField(null=True, verbose_name="hidden from discovery")),
                ("bind_item_id", models.UUIDField(null=True, verbose_name="bound item")),
                ("bind_item_tenant_id", models.TextField(null=True, verbose_name="bound item's tenant")),
            ],
        ),
        migrations.CreateModel(
            name="PieceEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                (
                    "format",
                    models.TextField(
                        choices=[("Physical", "Physical"), ("Electronic", "Electronic"), ("Other", "Other")]
                    ),
                ),
                (
                    "receiving_status",
                    models.TextField(
                        choices=[
                            ("Received", "Received"),
                            ("Expected", "Expected"),
                            ("Late", "Late"),
                            ("Claim delayed", "Claim delayed"),
                            ("Claim sent", "Claim sent"),
                            ("Unreceivable", "Unreceivable"),
                        ],
                        default="Expected",
                        verbose_name="status",
                    ),
                ),
                ("status_updated_date", models.DateTimeField(null=True, verbose_name="status changed")),
                ("display_summary", models.TextField(null=True, verbose_name="summary")),
                ("enumeration", models.TextField(null=True)),
                ("chronology", models.TextField(null=True)),
                ("copy_number", models.TextField(null=True)),
                (
                    "sequence_number",
                    models.IntegerField(null=True, validators=[django.core.validators.MinValueValidator(1)]),
                ),
                ("supplement", models.BooleanField(null=True)),
                ("receipt_date", models.DateTimeField(null=True, verbose_name="expected")),
                ("received_date", models.DateTimeField(null=True, verbose_name="received")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days until the next claim")),
                ("barcode", models.TextField(null=True)),
                ("accession_number", models.TextField(null=True)),
                ("call_number", models.TextField(null=True)),
                ("location_id", models.UUIDField(null=True, verbose_name="location")),
                ("holding_id", models.UUIDField(null=True, verbose_name="holding")),
                ("item_id", models.UUIDField(null=True, verbose_name="item")),
                ("receiving_tenant_id", models.TextField(null=True, verbose_name="receiving tenant")),
                ("comment", models.TextField(null=True)),
                ("internal_note", models.TextField(null=True)),
                ("external_note", models.TextField(null=True, verbose_name="note to the vendor")),
                ("display_on_holding", models.BooleanField(default=False, null=True)),
                ("display_to_public", models.BooleanField(default=False, null=True)),
                ("is_bound", models.BooleanField(default=False, null=True, verbose_name="bound")),
                ("discovery_suppress", models.BooleanField(null=True, verbose_name="hidden from discovery")),
                ("bind_item_id", models.UUIDField(null=True, verbose_name="bound item")),
                ("bind_item_tenant_id", models.TextField(null=True, verbose_name="bound item's tenant")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PoLine",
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
                (
                    "po_line_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z0-9]{1,22}-[0-9]{1,3}$", "an order's number, a hyphen and up to 3 digits"
                            )
                        ],
                        verbose_name="line number",
                    ),
                ),
                ("title_or_package", models.TextField(verbose_name="title")),
                ("is_package", models.BooleanField(default=False, verbose_name="package of titles")),
                ("package_po_line_id", models.UUIDField(null=True, verbose_name="part of the package")),
                ("instance_id", models.UUIDField(null=True, verbose_name="instance")),
                ("contributors", folio_storage.records.fields.NestedField(default=list)),
                ("edition", models.TextField(null=True)),
                ("publisher", models.TextField(null=True)),
                ("publication_date", models.TextField(null=True)),
                ("details", folio_storage.records.fields.NestedField(null=True)),
                ("description", models.TextField(null=True, verbose_name="internal note")),
                ("po_line_description", models.TextField(null=True, verbose_name="description")),
                ("acquisition_method", models.UUIDField()),
                (
                    "order_format",
                    models.TextField(
                        choices=[
                            ("Electronic Resource", "Electronic"),
                            ("P/E Mix", "Physical and electronic"),
                            ("Physical Resource", "Physical"),
                            ("Other", "Other"),
                        ],
                        verbose_name="format",
                    ),
                ),
                (
                    "source",
                    models.TextField(
                        choices=[
                            ("User", "User"),
                            ("API", "API"),
                            ("EDI", "EDI"),
                            ("MARC", "MARC"),
                            ("EBSCONET", "EBSCONET"),
                        ]
                    ),
                ),
                ("rush", models.BooleanField(default=False)),
                ("collection", models.BooleanField(default=False)),
                ("requester", models.TextField(null=True)),
                ("selector", models.TextField(null=True)),
                ("donor", models.TextField(null=True)),
                (
                    "donor_organization_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="donors"
                    ),
                ),
                ("agreement_id", models.UUIDField(null=True, verbose_name="agreement")),
                ("cancellation_restriction", models.BooleanField(null=True)),
                ("cancellation_restriction_note", models.TextField(null=True)),
                ("renewal_note", models.TextField(null=True)),
                ("vendor_detail", folio_storage.records.fields.NestedField(null=True)),
                ("automatic_export", models.BooleanField(default=False)),
                ("last_edi_export_date", models.DateTimeField(null=True, verbose_name="last EDI export")),
                ("cost", folio_storage.records.fields.NestedField()),
                ("fund_distribution", folio_storage.records.fields.NestedField(default=list)),
                (
                    "payment_status",
                    models.TextField(
                        choices=[
                            ("Awaiting Payment", "Awaiting Payment"),
                            ("Cancelled", "Cancelled"),
                            ("Fully Paid", "Fully Paid"),
                            ("Partially Paid", "Partially Paid"),
                            ("Payment Not Required", "Payment Not Required"),
                            ("Pending", "Pending"),
                            ("Ongoing", "Ongoing"),
                        ],
                        default="Pending",
                    ),
                ),
                ("multi_year_payment", models.BooleanField(null=True, verbose_name="multi-year payment")),
                ("payment_terms", folio_storage.records.fields.NestedField(null=True)),
                ("physical", folio_storage.records.fields.NestedField(null=True)),
                ("eresource", folio_storage.records.fields.NestedField(null=True)),
                ("locations", folio_storage.records.fields.NestedField(default=list)),
                (
                    "search_location_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="search locations"
                    ),
                ),
                ("suppress_instance_from_discovery", models.BooleanField(default=False)),
                ("checkin_items", models.BooleanField(default=False, verbose_name="pieces are added as they come")),
                (
                    "receipt_status",
                    models.TextField(
                        choices=[
                            ("Awaiting Receipt", "Awaiting Receipt"),
                            ("Cancelled", "Cancelled"),
                            ("Fully Received", "Fully Received"),
                            ("Partially Received", "Partially Received"),
                            ("Pending", "Pending"),
                            ("Receipt Not Required", "Receipt Not Required"),
                            ("Ongoing", "Ongoing"),
                        ],
                        default="Pending",
                    ),
                ),
                ("receipt_date", models.DateTimeField(null=True)),
                ("claiming_active", models.BooleanField(default=False, verbose_name="claim if late")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days of grace before a claim")),
                ("claims", folio_storage.records.fields.NestedField(default=list)),
                ("tags", folio_storage.records.fields.NestedField(null=True)),
                ("custom_fields", folio_storage.records.fields.NestedField(null=True)),
            ],
            options={
                "verbose_name": "order line",
            },
        ),
        migrations.CreateModel(
            name="PoLineEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                (
                    "po_line_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z0-9]{1,22}-[0-9]{1,3}$", "an order's number, a hyphen and up to 3 digits"
                            )
                        ],
                        verbose_name="line number",
                    ),
                ),
                ("title_or_package", models.TextField(verbose_name="title")),
                ("is_package", models.BooleanField(default=False, verbose_name="package of titles")),
                ("package_po_line_id", models.UUIDField(null=True, verbose_name="part of the package")),
                ("instance_id", models.UUIDField(null=True, verbose_name="instance")),
                ("contributors", folio_storage.records.fields.NestedField(default=list)),
                ("edition", models.TextField(null=True)),
                ("publisher", models.TextField(null=True)),
                ("publication_date", models.TextField(null=True)),
                ("details", folio_storage.records.fields.NestedField(null=True)),
                ("description", models.TextField(null=True, verbose_name="internal note")),
                ("po_line_description", models.TextField(null=True, verbose_name="description")),
                ("acquisition_method", models.UUIDField()),
                (
                    "order_format",
                    models.TextField(
                        choices=[
                            ("Electronic Resource", "Electronic"),
                            ("P/E Mix", "Physical and electronic"),
                            ("Physical Resource", "Physical"),
                            ("Other", "Other"),
                        ],
                        verbose_name="format",
                    ),
                ),
                (
                    "source",
                    models.TextField(
                        choices=[
                            ("User", "User"),
                            ("API", "API"),
                            ("EDI", "EDI"),
                            ("MARC", "MARC"),
                            ("EBSCONET", "EBSCONET"),
                        ]
                    ),
                ),
                ("rush", models.BooleanField(default=False)),
                ("collection", models.BooleanField(default=False)),
                ("requester", models.TextField(null=True)),
                ("selector", models.TextField(null=True)),
                ("donor", models.TextField(null=True)),
                (
                    "donor_organization_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="donors"
                    ),
                ),
                ("agreement_id", models.UUIDField(null=True, verbose_name="agreement")),
                ("cancellation_restriction", models.BooleanField(null=True)),
                ("cancellation_restriction_note", models.TextField(null=True)),
                ("renewal_note", models.TextField(null=True)),
                ("vendor_detail", folio_storage.records.fields.NestedField(null=True)),
                ("automatic_export", models.BooleanField(default=False)),
                ("last_edi_export_date", models.DateTimeField(null=True, verbose_name="last EDI export")),
                ("cost", folio_storage.records.fields.NestedField()),
                ("fund_distribution", folio_storage.records.fields.NestedField(default=list)),
                (
                    "payment_status",
                    models.TextField(
                        choices=[
                            ("Awaiting Payment", "Awaiting Payment"),
                            ("Cancelled", "Cancelled"),
                            ("Fully Paid", "Fully Paid"),
                            ("Partially Paid", "Partially Paid"),
                            ("Payment Not Required", "Payment Not Required"),
                            ("Pending", "Pending"),
                            ("Ongoing", "Ongoing"),
                        ],
                        default="Pending",
                    ),
                ),
                ("multi_year_payment", models.BooleanField(null=True, verbose_name="multi-year payment")),
                ("payment_terms", folio_storage.records.fields.NestedField(null=True)),
                ("physical", folio_storage.records.fields.NestedField(null=True)),
                ("eresource", folio_storage.records.fields.NestedField(null=True)),
                ("locations", folio_storage.records.fields.NestedField(default=list)),
                (
                    "search_location_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="search locations"
                    ),
                ),
                ("suppress_instance_from_discovery", models.BooleanField(default=False)),
                ("checkin_items", models.BooleanField(default=False, verbose_name="pieces are added as they come")),
                (
                    "receipt_status",
                    models.TextField(
                        choices=[
                            ("Awaiting Receipt", "Awaiting Receipt"),
                            ("Cancelled", "Cancelled"),
                            ("Fully Received", "Fully Received"),
                            ("Partially Received", "Partially Received"),
                            ("Pending", "Pending"),
                            ("Receipt Not Required", "Receipt Not Required"),
                            ("Ongoing", "Ongoing"),
                        ],
                        default="Pending",
                    ),
                ),
                ("receipt_date", models.DateTimeField(null=True)),
                ("claiming_active", models.BooleanField(default=False, verbose_name="claim if late")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days of grace before a claim")),
                ("claims", folio_storage.records.fields.NestedField(default=list)),
                ("tags", folio_storage.records.fields.NestedField(null=True)),
                ("custom_fields", folio_storage.records.fields.NestedField(null=True)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PoNumberCounter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("next_number", models.BigIntegerField(default=10000)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Prefix",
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
                ("name", models.TextField()),
                ("description", models.TextField(null=True)),
                ("deprecated", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name": "number prefix",
                "verbose_name_plural": "number prefixes",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PrefixEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("name", models.TextField()),
                ("description", models.TextField(null=True)),
                ("deprecated", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PurchaseOrder",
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
                (
                    "po_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator("^[a-zA-Z0-9]{1,22}$", "1 to 22 letters and digits")
                        ],
                        verbose_name="order number",
                    ),
                ),
                ("po_number_prefix", models.TextField(null=True, verbose_name="number prefix")),
                ("po_number_suffix", models.TextField(null=True, verbose_name="number suffix")),
                ("vendor", models.UUIDField(null=True)),
                ("order_type", models.TextField(choices=[("One-Time", "One-time"), ("Ongoing", "Ongoing")], null=True)),
                (
                    "workflow_status",
                    models.TextField(
                        choices=[("Pending", "Pending"), ("Open", "Open"), ("Closed", "Closed")],
                        default="Pending",
                        verbose_name="status",
                    ),
                ),
                ("approved", models.BooleanField(default=False)),
                ("approved_by_id", models.UUIDField(null=True, verbose_name="approved by")),
                ("approval_date", models.DateTimeField(null=True)),
                ("assigned_to", models.UUIDField(null=True)),
                ("opened_by_id", models.UUIDField(null=True, verbose_name="opened by")),
                ("date_ordered", models.DateTimeField(null=True)),
                ("bill_to", models.UUIDField(null=True)),
                ("ship_to", models.UUIDField(null=True)),
                ("close_reason", folio_storage.records.fields.NestedField(null=True)),
                ("manual_po", models.BooleanField(null=True, verbose_name="sent by hand")),
                (
                    "notes",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None),
                ),
                ("re_encumber", models.BooleanField(default=False, verbose_name="re-encumber at year end")),
                ("ongoing", folio_storage.records.fields.NestedField(null=True)),
                ("template", models.UUIDField(null=True)),
                (
                    "acq_unit_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="acquisitions units"
                    ),
                ),
                ("next_pol_number", models.IntegerField(null=True, verbose_name="next line number")),
                ("tags", folio_storage.records.fields.NestedField(null=True)),
                ("custom_fields", folio_storage.records.fields.NestedField(null=True)),
                ("fiscal_year_id", models.UUIDField(null=True, verbose_name="fiscal year")),
            ],
            options={
                "verbose_name": "order",
            },
        ),
        migrations.CreateModel(
            name="PurchaseOrderEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                (
                    "po_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator("^[a-zA-Z0-9]{1,22}$", "1 to 22 letters and digits")
                        ],
                        verbose_name="order number",
                    ),
                ),
                ("po_number_prefix", models.TextField(null=True, verbose_name="number prefix")),
                ("po_number_suffix", models.TextField(null=True, verbose_name="number suffix")),
                ("vendor", models.UUIDField(null=True)),
                ("order_type", models.TextField(choices=[("One-Time", "One-time"), ("Ongoing", "Ongoing")], null=True)),
                (
                    "workflow_status",
                    models.TextField(
                        choices=[("Pending", "Pending"), ("Open", "Open"), ("Closed", "Closed")],
                        default="Pending",
                        verbose_name="status",
                    ),
                ),
                ("approved", models.BooleanField(default=False)),
                ("approved_by_id", models.UUIDField(null=True, verbose_name="approved by")),
                ("approval_date", models.DateTimeField(null=True)),
                ("assigned_to", models.UUIDField(null=True)),
                ("opened_by_id", models.UUIDField(null=True, verbose_name="opened by")),
                ("date_ordered", models.DateTimeField(null=True)),
                ("bill_to", models.UUIDField(null=True)),
                ("ship_to", models.UUIDField(null=True)),
                ("close_reason", folio_storage.records.fields.NestedField(null=True)),
                ("manual_po", models.BooleanField(null=True, verbose_name="sent by hand")),
                (
                    "notes",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None),
                ),
                ("re_encumber", models.BooleanField(default=False, verbose_name="re-encumber at year end")),
                ("ongoing", folio_storage.records.fields.NestedField(null=True)),
                ("template", models.UUIDField(null=True)),
                (
                    "acq_unit_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="acquisitions units"
                    ),
                ),
                ("next_pol_number", models.IntegerField(null=True, verbose_name="next line number")),
                ("tags", folio_storage.records.fields.NestedField(null=True)),
                ("custom_fields", folio_storage.records.fields.NestedField(null=True)),
                ("fiscal_year_id", models.UUIDField(null=True, verbose_name="fiscal year")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReasonForClosure",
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
                ("reason", models.TextField()),
                ("source", models.TextField(choices=[("User", "User"), ("System", "System")], default="User")),
            ],
            options={
                "verbose_name_plural": "reasons for closure",
            },
        ),
        migrations.CreateModel(
            name="ReasonForClosureEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("reason", models.TextField()),
                ("source", models.TextField(choices=[("User", "User"), ("System", "System")], default="User")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RoutingList",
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
                ("name", models.TextField()),
                ("notes", models.TextField(null=True)),
                (
                    "user_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="people"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RoutingListEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("name", models.TextField()),
                ("notes", models.TextField(null=True)),
                (
                    "user_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="people"
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Setting",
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
                ("key", models.TextField()),
                ("value", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="SettingEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("key", models.TextField()),
                ("value", models.TextField()),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Suffix",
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
                ("name", models.TextField()),
                ("description", models.TextField(null=True)),
                ("deprecated", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name": "number suffix",
                "verbose_name_plural": "number suffixes",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SuffixEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("name", models.TextField()),
                ("description", models.TextField(null=True)),
                ("deprecated", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Title",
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
                ("title", models.TextField()),
                (
                    "po_line_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z0-9]{1,22}-[0-9]{1,3}$", "an order's number, a hyphen and up to 3 digits"
                            )
                        ],
                        verbose_name="line number",
                    ),
                ),
                ("package_name", models.TextField(null=True)),
                ("instance_id", models.UUIDField(db_index=True, null=True, verbose_name="instance")),
                ("contributors", folio_storage.records.fields.NestedField(default=list)),
                ("product_ids", folio_storage.records.fields.NestedField(default=list)),
                ("edition", models.TextField(null=True)),
                ("publisher", models.TextField(null=True)),
                ("published_date", models.TextField(null=True, verbose_name="publication date")),
                ("subscription_from", models.DateTimeField(null=True)),
                ("subscription_to", models.DateTimeField(null=True)),
                ("subscription_interval", models.IntegerField(null=True, verbose_name="subscription interval (days)")),
                ("expected_receipt_date", models.DateTimeField(null=True)),
                ("receiving_note", models.TextField(null=True)),
                (
                    "is_acknowledged",
                    models.BooleanField(default=False, verbose_name="receiving note must be acknowledged"),
                ),
                ("claiming_active", models.BooleanField(default=False, verbose_name="claim if late")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days of grace before a claim")),
                (
                    "next_sequence_number",
                    models.IntegerField(default=1, validators=[django.core.validators.MinValueValidator(1)]),
                ),
                (
                    "bind_item_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="bound items"
                    ),
                ),
                (
                    "acq_unit_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="acquisitions units"
                    ),
                ),
                ("made_by_line", models.BooleanField(editable=False, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="TitleEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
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
                ("title", models.TextField()),
                (
                    "po_line_number",
                    models.TextField(
                        null=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z0-9]{1,22}-[0-9]{1,3}$", "an order's number, a hyphen and up to 3 digits"
                            )
                        ],
                        verbose_name="line number",
                    ),
                ),
                ("package_name", models.TextField(null=True)),
                ("instance_id", models.UUIDField(null=True, verbose_name="instance")),
                ("contributors", folio_storage.records.fields.NestedField(default=list)),
                ("product_ids", folio_storage.records.fields.NestedField(default=list)),
                ("edition", models.TextField(null=True)),
                ("publisher", models.TextField(null=True)),
                ("published_date", models.TextField(null=True, verbose_name="publication date")),
                ("subscription_from", models.DateTimeField(null=True)),
                ("subscription_to", models.DateTimeField(null=True)),
                ("subscription_interval", models.IntegerField(null=True, verbose_name="subscription interval (days)")),
                ("expected_receipt_date", models.DateTimeField(null=True)),
                ("receiving_note", models.TextField(null=True)),
                (
                    "is_acknowledged",
                    models.BooleanField(default=False, verbose_name="receiving note must be acknowledged"),
                ),
                ("claiming_active", models.BooleanField(default=False, verbose_name="claim if late")),
                ("claiming_interval", models.IntegerField(null=True, verbose_name="days of grace before a claim")),
                (
                    "next_sequence_number",
                    models.IntegerField(default=1, validators=[django.core.validators.MinValueValidator(1)]),
                ),
                (
                    "bind_item_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="bound items"
                    ),
                ),
                (
                    "acq_unit_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None, verbose_name="acquisitions units"
                    ),
                ),
                ("made_by_line", models.BooleanField(editable=False, null=True)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="batchtracking",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_batchtrackingevent" ("created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "processed_count", "started", "total_records", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."processed_count", old_values."started", old_values."total_records", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="2c085d59ca654370cb39c1f5b582be73ccb7c337",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_516ce",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_batchtracking",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="batchtracking",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_batchtrackingevent" ("created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "processed_count", "started", "total_records", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."processed_count", old_values."started", old_values."total_records", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="e92e9d48580d97c062d547670d24fd116b5f9e98",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_bd720",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_batchtracking",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="batchtrackingevent",
            index=models.Index(fields=["id"], name="batchtracking_past"),
        ),
        migrations.AddIndex(
            model_name="batchtrackingevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="batchtracking_gone"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="eresource",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_eresourceevent" ("access_provider", "activated", "activation_due", "create_inventory", "created_by_user_id", "created_by_username", "created_date", "expected_activation", "id", "license", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "trial", "updated_by_user_id", "updated_by_username", "updated_date", "user_limit", "version") SELECT old_values."access_provider", old_values."activated", old_values."activation_due", old_values."create_inventory", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."expected_activation", old_values."id", old_values."license", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."po_line_id", old_values."trial", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_limit", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="74b6990e3eb0d84ab176380be50e4100eeca7bfa",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_86313",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_eresource",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="eresource",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_eresourceevent" ("access_provider", "activated", "activation_due", "create_inventory", "created_by_user_id", "created_by_username", "created_date", "expected_activation", "id", "license", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "trial", "updated_by_user_id", "updated_by_username", "updated_date", "user_limit", "version") SELECT old_values."access_provider", old_values."activated", old_values."activation_due", old_values."create_inventory", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."expected_activation", old_values."id", old_values."license", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."po_line_id", old_values."trial", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_limit", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="d22f9877a4910a4d1f20611046c370e1bf92da84",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_e55fd",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_eresource",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="eresourceevent",
            index=models.Index(fields=["id"], name="eresource_past"),
        ),
        migrations.AddIndex(
            model_name="eresourceevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="eresource_gone"
            ),
        ),
        migrations.AddConstraint(
            model_name="exporthistory",
            constraint=models.UniqueConstraint(fields=("export_job_id",), name="export_history_job_unique"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="exporthistory",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_exporthistoryevent" ("created_by_user_id", "created_by_username", "created_date", "export_date", "export_file_name", "export_job_id", "export_method", "export_type", "exported_po_line_ids", "id", "job_name", "job_status", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "vendor_id", "vendor_name", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."export_date", old_values."export_file_name", old_values."export_job_id", old_values."export_method", old_values."export_type", old_values."exported_po_line_ids", old_values."id", old_values."job_name", old_values."job_status", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor_id", old_values."vendor_name", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="c8099edd2438d4681dcf0a6d698cf8c35a3fe73a",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_80a65",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_exporthistory",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="exporthistory",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_exporthistoryevent" ("created_by_user_id", "created_by_username", "created_date", "export_date", "export_file_name", "export_job_id", "export_method", "export_type", "exported_po_line_ids", "id", "job_name", "job_status", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "vendor_id", "vendor_name", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."export_date", old_values."export_file_name", old_values."export_job_id", old_values."export_method", old_values."export_type", old_values."exported_po_line_ids", old_values."id", old_values."job_name", old_values."job_status", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor_id", old_values."vendor_name", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="bd0ad8a604433cfb2bc96d0959be8d35e652036f",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_247c1",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_exporthistory",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="exporthistoryevent",
            index=models.Index(fields=["id"], name="exporthistory_past"),
        ),
        migrations.AddIndex(
            model_name="exporthistoryevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="exporthistory_gone"
            ),
        ),
        migrations.AddConstraint(
            model_name="ordertemplate",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("template_name")),
                name="order_template_name_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="ordertemplate",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_ordertemplateevent" ("category_ids", "created_by_user_id", "created_by_username", "created_date", "extras", "hidden_fields", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "template_code", "template_description", "template_name", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."category_ids", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."extras", old_values."hidden_fields", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."template_code", old_values."template_description", old_values."template_name", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="12915b97cd7e84654efe1d61b21579f75f815498",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_34b1a",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_ordertemplate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="ordertemplate",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_ordertemplateevent" ("category_ids", "created_by_user_id", "created_by_username", "created_date", "extras", "hidden_fields", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "template_code", "template_description", "template_name", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."category_ids", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."extras", old_values."hidden_fields", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."template_code", old_values."template_description", old_values."template_name", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="91b3108de127cf9a2a6d60e71b857823e594b38d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_80eec",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_ordertemplate",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="ordertemplatecategory",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                name="order_template_category_name_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="ordertemplatecategory",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_ordertemplatecategoryevent" ("created_by_user_id", "created_by_username", "created_date", "extras", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."extras", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="c16e9f96e745c379252f81066c47774f997b8d8f",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_7ab36",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_ordertemplatecategory",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="ordertemplatecategory",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_ordertemplatecategoryevent" ("created_by_user_id", "created_by_username", "created_date", "extras", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."extras", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="aab01d52acdfb685ed9be1fcabe34a0f8514c9c8",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_a7f7a",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_ordertemplatecategory",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="ordertemplatecategoryevent",
            index=models.Index(fields=["id"], name="ordertemplatecategory_past"),
        ),
        migrations.AddIndex(
            model_name="ordertemplatecategoryevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")),
                fields=["pgh_context_id"],
                name="ordertemplatecategory_gone",
            ),
        ),
        migrations.AddIndex(
            model_name="ordertemplateevent",
            index=models.Index(fields=["id"], name="ordertemplate_past"),
        ),
        migrations.AddIndex(
            model_name="ordertemplateevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="ordertemplate_gone"
            ),
        ),
        migrations.AddField(
            model_name="pieceevent",
            name="po_line",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddField(
            model_name="piece",
            name="po_line",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="pieces",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddConstraint(
            model_name="prefix",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                name="prefix_name_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="prefix",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_prefixevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "description", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."description", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="7cb9187ef1df7b86acfa842ecb9a40804fd98d2b",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_4784b",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_prefix",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="prefix",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_prefixevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "description", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."description", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="be59abb56ac9abaeb78ac60d0a060b572e513786",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_19e07",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_prefix",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="prefixevent",
            index=models.Index(fields=["id"], name="prefix_past"),
        ),
        migrations.AddIndex(
            model_name="prefixevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="prefix_gone"
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                folio_storage.database.expressions.Sql('folio_sort_key({}) COLLATE "C"', models.F("po_number")),
                name="order_number",
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["vendor"], name="order_vendor"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["updated_date"], name="order_updated"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=django.contrib.postgres.indexes.GinIndex(fields=["acq_unit_ids"], name="order_units"),
        ),
        migrations.AddConstraint(
            model_name="purchaseorder",
            constraint=models.UniqueConstraint(fields=("po_number",), name="purchase_order_po_number_unique"),
        ),
        migrations.AddField(
            model_name="polineevent",
            name="purchase_order",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.purchaseorder",
                verbose_name="order",
            ),
        ),
        migrations.AddField(
            model_name="poline",
            name="purchase_order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lines",
                to="orders.purchaseorder",
                verbose_name="order",
            ),
        ),
        migrations.AddField(
            model_name="orderinvoicerelationshipevent",
            name="purchase_order",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.purchaseorder",
                verbose_name="order",
            ),
        ),
        migrations.AddField(
            model_name="orderinvoicerelationship",
            name="purchase_order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="invoices",
                to="orders.purchaseorder",
                verbose_name="order",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="purchaseorder",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_purchaseorderevent" ("acq_unit_ids", "approval_date", "approved", "approved_by_id", "assigned_to", "bill_to", "close_reason", "created_by_user_id", "created_by_username", "created_date", "custom_fields", "date_ordered", "fiscal_year_id", "id", "manual_po", "next_pol_number", "notes", "ongoing", "opened_by_id", "order_type", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_number", "po_number_prefix", "po_number_suffix", "re_encumber", "ship_to", "tags", "template", "updated_by_user_id", "updated_by_username", "updated_date", "vendor", "version", "workflow_status") SELECT old_values."acq_unit_ids", old_values."approval_date", old_values."approved", old_values."approved_by_id", old_values."assigned_to", old_values."bill_to", old_values."close_reason", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."custom_fields", old_values."date_ordered", old_values."fiscal_year_id", old_values."id", old_values."manual_po", old_values."next_pol_number", old_values."notes", old_values."ongoing", old_values."opened_by_id", old_values."order_type", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."po_number", old_values."po_number_prefix", old_values."po_number_suffix", old_values."re_encumber", old_values."ship_to", old_values."tags", old_values."template", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor", old_values."version", old_values."workflow_status" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="9597bd22365a9354d505ae30cf1b9faa70965247",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_92251",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_purchaseorder",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="purchaseorder",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_purchaseorderevent" ("acq_unit_ids", "approval_date", "approved", "approved_by_id", "assigned_to", "bill_to", "close_reason", "created_by_user_id", "created_by_username", "created_date", "custom_fields", "date_ordered", "fiscal_year_id", "id", "manual_po", "next_pol_number", "notes", "ongoing", "opened_by_id", "order_type", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_number", "po_number_prefix", "po_number_suffix", "re_encumber", "ship_to", "tags", "template", "updated_by_user_id", "updated_by_username", "updated_date", "vendor", "version", "workflow_status") SELECT old_values."acq_unit_ids", old_values."approval_date", old_values."approved", old_values."approved_by_id", old_values."assigned_to", old_values."bill_to", old_values."close_reason", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."custom_fields", old_values."date_ordered", old_values."fiscal_year_id", old_values."id", old_values."manual_po", old_values."next_pol_number", old_values."notes", old_values."ongoing", old_values."opened_by_id", old_values."order_type", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."po_number", old_values."po_number_prefix", old_values."po_number_suffix", old_values."re_encumber", old_values."ship_to", old_values."tags", old_values."template", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor", old_values."version", old_values."workflow_status" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="9be70ed4620b82bed4f869bf514cc89e814c849a",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_e784c",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_purchaseorder",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorderevent",
            index=models.Index(fields=["id"], name="purchaseorder_past"),
        ),
        migrations.AddIndex(
            model_name="purchaseorderevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="purchaseorder_gone"
            ),
        ),
        migrations.AddConstraint(
            model_name="reasonforclosure",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("reason")),
                name="reason_for_closure_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="reasonforclosure",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_reasonforclosureevent" ("created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "reason", "source", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."reason", old_values."source", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="7e964145b0d73593d569413691c958729729e872",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_1fbbc",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_reasonforclosure",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="reasonforclosure",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_reasonforclosureevent" ("created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "reason", "source", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."reason", old_values."source", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="448e66145cb7984aefa29016bb865b8be16ddd2f",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_5d884",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_reasonforclosure",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="reasonforclosureevent",
            index=models.Index(fields=["id"], name="reasonforclosure_past"),
        ),
        migrations.AddIndex(
            model_name="reasonforclosureevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="reasonforclosure_gone"
            ),
        ),
        migrations.AddField(
            model_name="routinglist",
            name="po_line",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="routing_lists",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddField(
            model_name="routinglistevent",
            name="po_line",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddConstraint(
            model_name="setting",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(django.db.models.functions.text.Lower("key")),
                name="setting_key_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="setting",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_settingevent" ("created_by_user_id", "created_by_username", "created_date", "id", "key", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "value", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."key", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."value", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="0b8d55c4199add40e733a44047d334643342275b",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_ca7bd",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_setting",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="setting",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_settingevent" ("created_by_user_id", "created_by_username", "created_date", "id", "key", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "value", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."key", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."value", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="5a1760350a52c8ee55dae9d8f430485e99e7a332",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_ae044",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_setting",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="settingevent",
            index=models.Index(fields=["id"], name="setting_past"),
        ),
        migrations.AddIndex(
            model_name="settingevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="setting_gone"
            ),
        ),
        migrations.AddConstraint(
            model_name="suffix",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                name="suffix_name_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="suffix",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_suffixevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "description", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."description", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="928be1fd9fa62afc16ae729b9965c0833ec3a830",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_ab218",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_suffix",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="suffix",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_suffixevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "description", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."description", old_values."id", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="f4349bf4e137f1560844f7c407a13e180fdc58b7",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_fc14e",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_suffix",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="suffixevent",
            index=models.Index(fields=["id"], name="suffix_past"),
        ),
        migrations.AddIndex(
            model_name="suffixevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="suffix_gone"
            ),
        ),
        migrations.AddField(
            model_name="title",
            name="po_line",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="titles",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddField(
            model_name="pieceevent",
            name="title",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.title",
            ),
        ),
        migrations.AddField(
            model_name="piece",
            name="title",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="pieces", to="orders.title"
            ),
        ),
        migrations.AddField(
            model_name="titleevent",
            name="po_line",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="orders.poline",
                verbose_name="order line",
            ),
        ),
        migrations.AddIndex(
            model_name="polineevent",
            index=models.Index(fields=["id"], name="poline_past"),
        ),
        migrations.AddIndex(
            model_name="polineevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="poline_gone"
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(
                folio_storage.database.expressions.Sql('folio_sort_key({}) COLLATE "C"', models.F("po_line_number")),
                name="line_number",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(models.F("title_or_package")),
                condition=models.Q(("title_or_package__isnull", False)),
                name="line_title_words",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(
                    folio_storage.database.expressions.Sql("{} #>> {}::text[]", models.F("contributors"), [])
                ),
                name="line_contributor_words",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(
                    folio_storage.database.expressions.Sql("{} #>> {}::text[]", models.F("physical"), ["volumes"])
                ),
                name="line_volume_words",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(
                    folio_storage.database.expressions.Sql(
                        "folio_joined(jsonb_path_query_array({}, {}))", models.F("details"), "$.productIds[*].productId"
                    )
                ),
                name="line_product_words",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(
                    folio_storage.database.expressions.Sql(
                        "coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '') || ' ' || coalesce({}, '')",
                        folio_storage.database.expressions.Sql(
                            "folio_joined(jsonb_path_query_array({}, {}))", models.F("contributors"), "$[*].contributor"
                        ),
                        models.F("po_line_number"),
                        models.F("requester"),
                        models.F("title_or_package"),
                        models.F("publisher"),
                        folio_storage.database.expressions.Sql(
                            "{} #>> {}::text[]", models.F("vendor_detail"), ["vendorAccount"]
                        ),
                        folio_storage.database.expressions.Sql(
                            "folio_joined(jsonb_path_query_array({}, {}))",
                            models.F("vendor_detail"),
                            "$.referenceNumbers[*].refNumber",
                        ),
                        models.F("donor"),
                        models.F("selector"),
                        folio_storage.database.expressions.Sql(
                            "folio_joined(jsonb_path_query_array({}, {}))", models.F("physical"), "$.volumes[*]"
                        ),
                        folio_storage.database.expressions.Sql(
                            "folio_joined(jsonb_path_query_array({}, {}))",
                            models.F("details"),
                            "$.productIds[*].productId",
                        ),
                    )
                ),
                name="line_keywords",
            ),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(fields=["updated_date"], name="line_updated"),
        ),
        migrations.AddIndex(
            model_name="poline",
            index=models.Index(condition=models.Q(("rush", True)), fields=["purchase_order"], name="line_rush"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="poline",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_polineevent" ("acquisition_method", "agreement_id", "automatic_export", "cancellation_restriction", "cancellation_restriction_note", "checkin_items", "claiming_active", "claiming_interval", "claims", "collection", "contributors", "cost", "created_by_user_id", "created_by_username", "created_date", "custom_fields", "description", "details", "donor", "donor_organization_ids", "edition", "eresource", "fund_distribution", "id", "instance_id", "is_package", "last_edi_export_date", "locations", "multi_year_payment", "order_format", "package_po_line_id", "payment_status", "payment_terms", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "physical", "po_line_description", "po_line_number", "publication_date", "publisher", "purchase_order_id", "receipt_date", "receipt_status", "renewal_note", "requester", "rush", "search_location_ids", "selector", "source", "suppress_instance_from_discovery", "tags", "title_or_package", "updated_by_user_id", "updated_by_username", "updated_date", "vendor_detail", "version") SELECT old_values."acquisition_method", old_values."agreement_id", old_values."automatic_export", old_values."cancellation_restriction", old_values."cancellation_restriction_note", old_values."checkin_items", old_values."claiming_active", old_values."claiming_interval", old_values."claims", old_values."collection", old_values."contributors", old_values."cost", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."custom_fields", old_values."description", old_values."details", old_values."donor", old_values."donor_organization_ids", old_values."edition", old_values."eresource", old_values."fund_distribution", old_values."id", old_values."instance_id", old_values."is_package", old_values."last_edi_export_date", old_values."locations", old_values."multi_year_payment", old_values."order_format", old_values."package_po_line_id", old_values."payment_status", old_values."payment_terms", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."physical", old_values."po_line_description", old_values."po_line_number", old_values."publication_date", old_values."publisher", old_values."purchase_order_id", old_values."receipt_date", old_values."receipt_status", old_values."renewal_note", old_values."requester", old_values."rush", old_values."search_location_ids", old_values."selector", old_values."source", old_values."suppress_instance_from_discovery", old_values."tags", old_values."title_or_package", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor_detail", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="048ed3ade16ee7663f0da3d44b64c4d35d1151aa",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_b5c47",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_poline",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="poline",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_polineevent" ("acquisition_method", "agreement_id", "automatic_export", "cancellation_restriction", "cancellation_restriction_note", "checkin_items", "claiming_active", "claiming_interval", "claims", "collection", "contributors", "cost", "created_by_user_id", "created_by_username", "created_date", "custom_fields", "description", "details", "donor", "donor_organization_ids", "edition", "eresource", "fund_distribution", "id", "instance_id", "is_package", "last_edi_export_date", "locations", "multi_year_payment", "order_format", "package_po_line_id", "payment_status", "payment_terms", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "physical", "po_line_description", "po_line_number", "publication_date", "publisher", "purchase_order_id", "receipt_date", "receipt_status", "renewal_note", "requester", "rush", "search_location_ids", "selector", "source", "suppress_instance_from_discovery", "tags", "title_or_package", "updated_by_user_id", "updated_by_username", "updated_date", "vendor_detail", "version") SELECT old_values."acquisition_method", old_values."agreement_id", old_values."automatic_export", old_values."cancellation_restriction", old_values."cancellation_restriction_note", old_values."checkin_items", old_values."claiming_active", old_values."claiming_interval", old_values."claims", old_values."collection", old_values."contributors", old_values."cost", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."custom_fields", old_values."description", old_values."details", old_values."donor", old_values."donor_organization_ids", old_values."edition", old_values."eresource", old_values."fund_distribution", old_values."id", old_values."instance_id", old_values."is_package", old_values."last_edi_export_date", old_values."locations", old_values."multi_year_payment", old_values."order_format", old_values."package_po_line_id", old_values."payment_status", old_values."payment_terms", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."physical", old_values."po_line_description", old_values."po_line_number", old_values."publication_date", old_values."publisher", old_values."purchase_order_id", old_values."receipt_date", old_values."receipt_status", old_values."renewal_note", old_values."requester", old_values."rush", old_values."search_location_ids", old_values."selector", old_values."source", old_values."suppress_instance_from_discovery", old_values."tags", old_values."title_or_package", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."vendor_detail", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="a2d2b463f05c85425b2dd5a4c8f4d719613e4984",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_6eb6a",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_poline",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="orderinvoicerelationshipevent",
            index=models.Index(fields=["id"], name="orderinvoicerelationship_past"),
        ),
        migrations.AddIndex(
            model_name="orderinvoicerelationshipevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")),
                fields=["pgh_context_id"],
                name="orderinvoicerelationship_gone",
            ),
        ),
        migrations.AddConstraint(
            model_name="orderinvoicerelationship",
            constraint=models.UniqueConstraint(fields=("purchase_order", "invoice_id"), name="order_invoice_unique"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="orderinvoicerelationship",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_orderinvoicerelationshipevent" ("created_by_user_id", "created_by_username", "created_date", "id", "invoice_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "purchase_order_id", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."invoice_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."purchase_order_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="a0c5e69cfd1756cddedd6b9236a62afe2dfb5795",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_9f65b",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_orderinvoicerelationship",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="orderinvoicerelationship",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_orderinvoicerelationshipevent" ("created_by_user_id", "created_by_username", "created_date", "id", "invoice_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "purchase_order_id", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."invoice_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."purchase_order_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="47e1f56782720ca09860f94842a0c60332764488",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_d2e1e",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_orderinvoicerelationship",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="routinglist",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                name="routing_list_name_unique",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="routinglist",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_routinglistevent" ("created_by_user_id", "created_by_username", "created_date", "id", "name", "notes", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "updated_by_user_id", "updated_by_username", "updated_date", "user_ids", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."name", old_values."notes", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."po_line_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_ids", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="8ab6f3530766c85755be53ec79fb1dda26155069",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_41ecf",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_routinglist",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="routinglist",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_routinglistevent" ("created_by_user_id", "created_by_username", "created_date", "id", "name", "notes", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "updated_by_user_id", "updated_by_username", "updated_date", "user_ids", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."name", old_values."notes", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."po_line_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_ids", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="6737042ef99ca82f3711e6e221b1ed2de4d481ef",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_b3cd6",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_routinglist",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="routinglistevent",
            index=models.Index(fields=["id"], name="routinglist_past"),
        ),
        migrations.AddIndex(
            model_name="routinglistevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="routinglist_gone"
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=models.Index(
                folio_storage.database.expressions.Sql('folio_sort_key({}) COLLATE "C"', models.F("title")),
                name="title_title",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=models.Index(
                folio_storage.database.expressions.Sql('folio_sort_key({}) COLLATE "C"', models.F("po_line_number")),
                name="title_line_number",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(models.F("title")),
                condition=models.Q(("title__isnull", False)),
                name="title_words",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(
                    folio_storage.database.expressions.Sql(
                        "folio_joined(jsonb_path_query_array({}, {}))", models.F("product_ids"), "$[*].productId"
                    )
                ),
                name="title_product_words",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.expressions.Sql("folio_product_numbers({})", models.F("product_ids")),
                name="title_product_numbers",
            ),
        ),
        migrations.AddIndex(
            model_name="title",
            index=django.contrib.postgres.indexes.GinIndex(fields=["acq_unit_ids"], name="title_units"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="title",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_titleevent" ("acq_unit_ids", "bind_item_ids", "claiming_active", "claiming_interval", "contributors", "created_by_user_id", "created_by_username", "created_date", "edition", "expected_receipt_date", "id", "instance_id", "is_acknowledged", "made_by_line", "next_sequence_number", "package_name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "po_line_number", "product_ids", "published_date", "publisher", "receiving_note", "subscription_from", "subscription_interval", "subscription_to", "title", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."acq_unit_ids", old_values."bind_item_ids", old_values."claiming_active", old_values."claiming_interval", old_values."contributors", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."edition", old_values."expected_receipt_date", old_values."id", old_values."instance_id", old_values."is_acknowledged", old_values."made_by_line", old_values."next_sequence_number", old_values."package_name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."po_line_id", old_values."po_line_number", old_values."product_ids", old_values."published_date", old_values."publisher", old_values."receiving_note", old_values."subscription_from", old_values."subscription_interval", old_values."subscription_to", old_values."title", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="e10b3b969fe8ac9796947a7b5e33f31dba31bb77",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_93cdd",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_title",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="title",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_titleevent" ("acq_unit_ids", "bind_item_ids", "claiming_active", "claiming_interval", "contributors", "created_by_user_id", "created_by_username", "created_date", "edition", "expected_receipt_date", "id", "instance_id", "is_acknowledged", "made_by_line", "next_sequence_number", "package_name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "po_line_number", "product_ids", "published_date", "publisher", "receiving_note", "subscription_from", "subscription_interval", "subscription_to", "title", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."acq_unit_ids", old_values."bind_item_ids", old_values."claiming_active", old_values."claiming_interval", old_values."contributors", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."edition", old_values."expected_receipt_date", old_values."id", old_values."instance_id", old_values."is_acknowledged", old_values."made_by_line", old_values."next_sequence_number", old_values."package_name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."po_line_id", old_values."po_line_number", old_values."product_ids", old_values."published_date", old_values."publisher", old_values."receiving_note", old_values."subscription_from", old_values."subscription_interval", old_values."subscription_to", old_values."title", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="ed6f39a012af0059ed74e4aaeb12c33884b2fd22",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_94687",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_title",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="pieceevent",
            index=models.Index(fields=["id"], name="piece_past"),
        ),
        migrations.AddIndex(
            model_name="pieceevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="piece_gone"
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                fields=["receiving_status", "receipt_date"], include=("title", "po_line"), name="piece_status"
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(fields=["updated_date"], name="piece_updated"),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                folio_storage.database.expressions.Sql('folio_sort_key({}) COLLATE "C"', models.F("barcode")),
                name="piece_barcode",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=django.contrib.postgres.indexes.GinIndex(
                folio_storage.database.indexes.Trigrams(models.F("display_summary")),
                condition=models.Q(("display_summary__isnull", False)),
                name="piece_summary_words",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(condition=models.Q(("item_id__isnull", False)), fields=["item_id"], name="piece_item"),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(("holding_id__isnull", False)), fields=["holding_id"], name="piece_holding"
            ),
        ),
        migrations.AddConstraint(
            model_name="piece",
            constraint=folio_storage.database.constraints.ReferenceWhen(
                field="po_line", name="stored_po_line", when="title"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="piece",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_pieceevent" ("accession_number", "barcode", "bind_item_id", "bind_item_tenant_id", "call_number", "chronology", "claiming_interval", "comment", "copy_number", "created_by_user_id", "created_by_username", "created_date", "discovery_suppress", "display_on_holding", "display_summary", "display_to_public", "enumeration", "external_note", "format", "holding_id", "id", "internal_note", "is_bound", "item_id", "location_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "receipt_date", "received_date", "receiving_status", "receiving_tenant_id", "sequence_number", "status_updated_date", "supplement", "title_id", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."accession_number", old_values."barcode", old_values."bind_item_id", old_values."bind_item_tenant_id", old_values."call_number", old_values."chronology", old_values."claiming_interval", old_values."comment", old_values."copy_number", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."discovery_suppress", old_values."display_on_holding", old_values."display_summary", old_values."display_to_public", old_values."enumeration", old_values."external_note", old_values."format", old_values."holding_id", old_values."id", old_values."internal_note", old_values."is_bound", old_values."item_id", old_values."location_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."po_line_id", old_values."receipt_date", old_values."received_date", old_values."receiving_status", old_values."receiving_tenant_id", old_values."sequence_number", old_values."status_updated_date", old_values."supplement", old_values."title_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="cc16dc43aab91e27fb475f24066ae751e7e72520",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_91263",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="orders_piece",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="piece",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "orders_pieceevent" ("accession_number", "barcode", "bind_item_id", "bind_item_tenant_id", "call_number", "chronology", "claiming_interval", "comment", "copy_number", "created_by_user_id", "created_by_username", "created_date", "discovery_suppress", "display_on_holding", "display_summary", "display_to_public", "enumeration", "external_note", "format", "holding_id", "id", "internal_note", "is_bound", "item_id", "location_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "po_line_id", "receipt_date", "received_date", "receiving_status", "receiving_tenant_id", "sequence_number", "status_updated_date", "supplement", "title_id", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."accession_number", old_values."barcode", old_values."bind_item_id", old_values."bind_item_tenant_id", old_values."call_number", old_values."chronology", old_values."claiming_interval", old_values."comment", old_values."copy_number", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."discovery_suppress", old_values."display_on_holding", old_values."display_summary", old_values."display_to_public", old_values."enumeration", old_values."external_note", old_values."format", old_values."holding_id", old_values."id", old_values."internal_note", old_values."is_bound", old_values."item_id", old_values."location_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."po_line_id", old_values."receipt_date", old_values."received_date", old_values."receiving_status", old_values."receiving_tenant_id", old_values."sequence_number", old_values."status_updated_date", old_values."supplement", old_values."title_id", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="1266cf635fd41bc9e18c31d99562392f1f42ab62",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_b091f",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="orders_piece",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="titleevent",
            index=models.Index(fields=["id"], name="title_past"),
        ),
        migrations.AddIndex(
            model_name="titleevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="title_gone"
            ),
        ),
    ]
