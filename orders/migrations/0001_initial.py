import uuid

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

import folio_storage.database.constraints
import folio_storage.database.expressions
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
                "constraints": [models.UniqueConstraint(fields=("export_job_id",), name="export_history_job_unique")],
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
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("template_name")),
                        name="order_template_name_unique",
                    )
                ],
            },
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
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="order_template_category_name_unique",
                    )
                ],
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
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="prefix_name_unique",
                    )
                ],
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
                "constraints": [models.UniqueConstraint(fields=("po_number",), name="purchase_order_po_number_unique")],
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
                (
                    "purchase_order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="orders.purchaseorder",
                        verbose_name="order",
                    ),
                ),
            ],
            options={
                "verbose_name": "order line",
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
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("reason")),
                        name="reason_for_closure_unique",
                    )
                ],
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
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(django.db.models.functions.text.Lower("key")),
                        name="setting_key_unique",
                    )
                ],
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
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="suffix_name_unique",
                    )
                ],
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
                (
                    "po_line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="titles",
                        to="orders.poline",
                        verbose_name="order line",
                    ),
                ),
            ],
            options={
                "abstract": False,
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
                (
                    "purchase_order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="orders.purchaseorder",
                        verbose_name="order",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice link",
                "constraints": [
                    models.UniqueConstraint(fields=("purchase_order", "invoice_id"), name="order_invoice_unique")
                ],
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
                (
                    "po_line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routing_lists",
                        to="orders.poline",
                        verbose_name="order line",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="routing_list_name_unique",
                    )
                ],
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
                (
                    "po_line",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="pieces",
                        to="orders.poline",
                        verbose_name="order line",
                    ),
                ),
                (
                    "title",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="pieces", to="orders.title"
                    ),
                ),
            ],
            options={
                "constraints": [
                    folio_storage.database.constraints.ReferenceWhen(
                        field="po_line", name="stored_po_line", when="title"
                    )
                ],
            },
        ),
    ]
