import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

import folio_storage.database.expressions
import folio_storage.records.timestamps


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("database", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AcquisitionMethod",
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
                ("value", models.TextField(verbose_name="name")),
                ("source", models.TextField(choices=[("User", "User"), ("System", "System")], default="User")),
                ("deprecated", models.BooleanField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("value")),
                        name="acquisition_method_value_unique",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Unit",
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
                ("is_deleted", models.BooleanField(default=False, verbose_name="retired")),
                ("protect_create", models.BooleanField(default=True)),
                ("protect_read", models.BooleanField(default=False)),
                ("protect_update", models.BooleanField(default=True)),
                ("protect_delete", models.BooleanField(default=True)),
            ],
            options={
                "verbose_name": "acquisitions unit",
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="unit_name_unique",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Membership",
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
                ("user_id", models.UUIDField(db_index=True, verbose_name="person")),
                (
                    "acquisitions_unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="acquisitions.unit",
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
