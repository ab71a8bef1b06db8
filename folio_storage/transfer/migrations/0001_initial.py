import uuid

from django.db import migrations, models

# Its arguments are the key's columns. A key must be spelled the same in every session, so the zone is fixed.
NOTE_ROW_CHANGE = """
CREATE FUNCTION folio_note_row_change() RETURNS trigger LANGUAGE plpgsql SET timezone = 'UTC' AS $$
BEGIN
    EXECUTE format(
        'INSERT INTO %I.transfer_rowchange (table_name, key, changed)
         SELECT DISTINCT $1, (SELECT jsonb_object_agg(name, state -> name) FROM unnest($2) name), $3
         FROM unnest($4) state WHERE state IS NOT NULL
         ON CONFLICT (table_name, key) DO UPDATE SET changed = excluded.changed',
        TG_TABLE_SCHEMA
    ) USING TG_TABLE_NAME::text, TG_ARGV, clock_timestamp(), ARRAY[to_jsonb(OLD), to_jsonb(NEW)];
    RETURN NULL;
END
$$
"""


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Fork",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("backup_made", models.DateTimeField()),
            ],
            options={"default_permissions": ()},
        ),
        migrations.CreateModel(
            name="RowChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("table_name", models.TextField()),
                ("key", models.JSONField()),
                ("changed", models.DateTimeField(null=True)),
            ],
            options={
                "default_permissions": (),
                "constraints": [models.UniqueConstraint(fields=("table_name", "key"), name="row_change_unique")],
            },
        ),
        migrations.RunSQL([NOTE_ROW_CHANGE], "DROP FUNCTION folio_note_row_change CASCADE"),
    ]
