import uuid

import django.db.models.functions.text
from django.db import migrations, models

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
            name="InstanceRelationshipType",
            fields=[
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
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("name", models.TextField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                        name="instance_relationship_type_name_unique",
                    )
                ],
            },
        ),
    ]
