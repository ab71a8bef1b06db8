import uuid

import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import folio_storage.records.timestamps


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("database", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Name",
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
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("vendor", "Vendor"),
                            ("location", "Location"),
                            ("fund", "Fund"),
                            ("material type", "Material Type"),
                            ("licence", "Licence"),
                            ("person", "Person"),
                            ("address", "Address"),
                            ("agreement", "Agreement"),
                            ("contributor name type", "Contributor Name Type"),
                            ("expense class", "Expense Class"),
                            ("fiscal year", "Fiscal Year"),
                            ("identifier type", "Identifier Type"),
                            ("invoice", "Invoice"),
                        ],
                        db_index=True,
                    ),
                ),
                ("name", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NameEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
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
                ("id", models.UUIDField(default=uuid.uuid4, serialize=False)),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("vendor", "Vendor"),
                            ("location", "Location"),
                            ("fund", "Fund"),
                            ("material type", "Material Type"),
                            ("licence", "Licence"),
                            ("person", "Person"),
                            ("address", "Address"),
                            ("agreement", "Agreement"),
                            ("contributor name type", "Contributor Name Type"),
                            ("expense class", "Expense Class"),
                            ("fiscal year", "Fiscal Year"),
                            ("identifier type", "Identifier Type"),
                            ("invoice", "Invoice"),
                        ]
                    ),
                ),
                ("name", models.TextField()),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="name",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "directory_nameevent" ("created_by_user_id", "created_by_username", "created_date", "id", "kind", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."kind", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="8bb1017b22aa0e4ac75643458d81eda9e64eb0bb",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_1f5b8",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="directory_name",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="name",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "directory_nameevent" ("created_by_user_id", "created_by_username", "created_date", "id", "kind", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", old_values."kind", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="2c205bc745ceeb567e63224f19a86d55f4923720",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_d6167",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="directory_name",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="nameevent",
            index=models.Index(fields=["id"], name="name_past"),
        ),
        migrations.AddIndex(
            model_name="nameevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="name_gone"
            ),
        ),
    ]
