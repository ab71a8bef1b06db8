"""Removes the names that only mirrored a vendor, fund, fiscal year, location or material type.

One that has no record, as it was deleted before there were records, becomes one: live or deleted, as it is.
Whoever has a right on names could use it on these records, and is given it on them.
"""

from importlib import import_module
from typing import Any

from django.db import migrations

from folio_storage.directory.codes import Codes

first = import_module("orders.migrations.0006_records_from_names")
LAST_STATES = """
    SELECT DISTINCT ON (id) id, kind, name
    FROM (SELECT id, kind, name, NULL AS pgh_id FROM directory_name
          UNION ALL SELECT id, kind, name, pgh_id FROM directory_nameevent) states
    ORDER BY id, pgh_id DESC NULLS FIRST
"""


def drop_mirror(apps: Any, schema_editor: Any) -> None:
    with schema_editor.connection.cursor() as cursor:
        cursor.execute(LAST_STATES)
        states = cursor.fetchall()
    for kind, (label, filled) in first.KINDS.items():
        names = {name_id: name for name_id, its_kind, name in states if its_kind == kind}
        records, events = apps.get_model(label).objects, apps.get_model(f"{label}event").objects
        known = {*records.values_list("id", flat=True), *events.values_list("id", flat=True)}
        codes = Codes(list(records.values_list("code", flat=True)) if "code" in filled else [])
        coded = {str(name_id): codes.new_for(name) for name_id, name in names.items() if name_id not in known}
        table = label.replace(".", "_")
        for source, target, kept, order in (
            ("directory_name", table, first.KEPT, "id"),
            ("directory_nameevent", f"{table}event", f"{first.KEPT}, {first.OF_AN_EVENT}", "pgh_id"),
        ):
            schema_editor.execute(
                f"INSERT INTO {target} ({kept}, extras, {', '.join(filled)})"
                f" SELECT {kept}, '{{}}', {', '.join(filled.values())}"
                f" FROM {source} JOIN unnest(%s::uuid[], %s::text[]) AS coded (id, code) USING (id) ORDER BY {order}",
                [list(coded), list(coded.values())],
            )
        for mirror in "directory_name", "directory_nameevent":  # The events go last, as deleting a name adds one.
            schema_editor.execute(f"DELETE FROM {mirror} WHERE id = ANY(%s::uuid[])", [list(map(str, names))])


def grant_rights(apps: Any, schema_editor: Any) -> None:
    permissions = apps.get_model("auth", "Permission").objects
    models = [label.partition(".")[2] for label, _ in first.KINDS.values()]
    for verb in first.VERBS:
        for on_names in permissions.filter(content_type__app_label="directory", codename=f"{verb}_name"):
            for permission in permissions.filter(codename__in=[f"{verb}_{model}" for model in models]):
                permission.group_set.add(*on_names.group_set.all())
                permission.user_set.add(*on_names.user_set.all())


class Migration(migrations.Migration):
    dependencies = [("orders", "0013_letter_contents")]

    operations = [migrations.RunPython(drop_mirror), migrations.RunPython(grant_rights)]
