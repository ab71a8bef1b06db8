import uuid

import django.db.models.deletion
import django.db.models.functions.text
import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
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
            name="AcquisitionMethodEvent",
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
                ("value", models.TextField(verbose_name="name")),
                ("source", models.TextField(choices=[("User", "User"), ("System", "System")], default="User")),
                ("deprecated", models.BooleanField(null=True)),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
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
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MembershipEvent",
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
                ("user_id", models.UUIDField(verbose_name="person")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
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
                ("protect_create", models.BooleanField(default=True, verbose_name="only members can create")),
                ("protect_read", models.BooleanField(default=False, verbose_name="only members can see")),
                ("protect_update", models.BooleanField(default=True, verbose_name="only members can change")),
                ("protect_delete", models.BooleanField(default=True, verbose_name="only members can delete")),
            ],
            options={
                "verbose_name": "acquisitions unit",
            },
        ),
        migrations.CreateModel(
            name="UnitEvent",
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
                ("is_deleted", models.BooleanField(default=False, verbose_name="retired")),
                ("protect_create", models.BooleanField(default=True, verbose_name="only members can create")),
                ("protect_read", models.BooleanField(default=False, verbose_name="only members can see")),
                ("protect_update", models.BooleanField(default=True, verbose_name="only members can change")),
                ("protect_delete", models.BooleanField(default=True, verbose_name="only members can delete")),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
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
        pgtrigger.migrations.AddTrigger(
            model_name="acquisitionmethod",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_acquisitionmethodevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "source", "updated_by_user_id", "updated_by_username", "updated_date", "value", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."source", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."value", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="08c815d6c814b69e330eb6d4df7137d5edfc5010",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_8c96b",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="acquisitions_acquisitionmethod",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acquisitionmethod",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_acquisitionmethodevent" ("created_by_user_id", "created_by_username", "created_date", "deprecated", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "source", "updated_by_user_id", "updated_by_username", "updated_date", "value", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."deprecated", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."source", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."value", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="9cf309e3ecdc34742c5e2ed831c16207569b1220",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_5c5cc",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="acquisitions_acquisitionmethod",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="acquisitionmethodevent",
            index=models.Index(fields=["id"], name="acquisitionmethod_past"),
        ),
        migrations.AddIndex(
            model_name="acquisitionmethodevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="acquisitionmethod_gone"
            ),
        ),
        migrations.AddConstraint(
            model_name="unit",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.MD5(folio_storage.database.expressions.Fold("name")),
                name="unit_name_unique",
            ),
        ),
        migrations.AddField(
            model_name="membershipevent",
            name="acquisitions_unit",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="acquisitions.unit",
                verbose_name="unit",
            ),
        ),
        migrations.AddField(
            model_name="membership",
            name="acquisitions_unit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="memberships",
                to="acquisitions.unit",
                verbose_name="unit",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unit",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_unitevent" ("created_by_user_id", "created_by_username", "created_date", "description", "id", "is_deleted", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "protect_create", "protect_delete", "protect_read", "protect_update", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."description", old_values."id", old_values."is_deleted", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."protect_create", old_values."protect_delete", old_values."protect_read", old_values."protect_update", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="ced130a508e9e683961490a468bad90421f18f17",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_184e6",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="acquisitions_unit",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unit",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_unitevent" ("created_by_user_id", "created_by_username", "created_date", "description", "id", "is_deleted", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "protect_create", "protect_delete", "protect_read", "protect_update", "updated_by_user_id", "updated_by_username", "updated_date", "version") SELECT old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."description", old_values."id", old_values."is_deleted", old_values."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."protect_create", old_values."protect_delete", old_values."protect_read", old_values."protect_update", old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="a0f4680fb0c0f8ccd0f57f38f31ed93b36c096d5",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_b00e0",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="acquisitions_unit",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="unitevent",
            index=models.Index(fields=["id"], name="unit_past"),
        ),
        migrations.AddIndex(
            model_name="unitevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="unit_gone"
            ),
        ),
        migrations.AddIndex(
            model_name="membershipevent",
            index=models.Index(fields=["id"], name="membership_past"),
        ),
        migrations.AddIndex(
            model_name="membershipevent",
            index=models.Index(
                condition=models.Q(("pgh_label", "delete")), fields=["pgh_context_id"], name="membership_gone"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="membership",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_membershipevent" ("acquisitions_unit_id", "created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "user_id", "version") SELECT old_values."acquisitions_unit_id", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_id", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="bd1ee14b5a9a0002548e389bc6038517693aeaa4",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_46a09",
                    referencing="REFERENCING OLD TABLE AS old_values  NEW TABLE AS new_values ",
                    table="acquisitions_membership",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="membership",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='WITH _pgh_attached_context AS ( SELECT _pgh_attach_context() AS value ) INSERT INTO "acquisitions_membershipevent" ("acquisitions_unit_id", "created_by_user_id", "created_by_username", "created_date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "updated_by_user_id", "updated_by_username", "updated_date", "user_id", "version") SELECT old_values."acquisitions_unit_id", old_values."created_by_user_id", old_values."created_by_username", old_values."created_date", old_values."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', old_values."updated_by_user_id", old_values."updated_by_username", old_values."updated_date", old_values."user_id", old_values."version" FROM ( SELECT old_values.* FROM old_values  ) AS old_values, _pgh_attached_context; RETURN NULL;',
                    hash="fa1d4a8a5cd7bb17a641874c092826aa25b422bd",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_a4681",
                    referencing="REFERENCING OLD TABLE AS old_values ",
                    table="acquisitions_membership",
                    when="AFTER",
                ),
            ),
        ),
    ]
