"""Makes a record of each vendor, fund, fiscal year, location and material type that was only a name.

Each keeps its id, name, metadata and history. Whoever had a right on names is given it on these records.
"""

from typing import Any

from django.db import migrations

from folio_storage.directory.codes import Codes

VERBS = ("view", "add", "change", "delete")
ACTIVE_OR_NOT = "CASE WHEN retired THEN 'Inactive' ELSE 'Active' END"
EMPTY_LISTS = dict.fromkeys(("addresses", "emails", "phone_numbers", "urls", "aliases", "accounts"), "'[]'")
NO_UNITS = {"acq_unit_ids": "'{}'"}
# For each kind: its model, and the SQL for the columns that a name does not have.
KINDS = {
    "vendor": (
        "acquisitions.vendor",
        {"code": "code", "status": ACTIVE_OR_NOT, "is_vendor": "true", "is_donor": "false", "vendor_currencies": "'{}'"}
        | EMPTY_LISTS
        | NO_UNITS,
    ),
    "fund": ("acquisitions.fund", {"code": "code", "fund_status": ACTIVE_OR_NOT} | NO_UNITS),
    "fiscal year": ("acquisitions.fiscalyear", {"code": "code", "retired": "retired"} | NO_UNITS),
    "location": ("inventory.location", {"code": "code", "is_active": "retired IS NOT TRUE"}),
    "material type": ("inventory.materialtype", {"retired": "retired"}),
}
KEPT = (
    "id, name, version, created_date, created_by_user_id, created_by_username,"
    " updated_date, updated_by_user_id, updated_by_username"
)
OF_AN_EVENT = "pgh_created_at, pgh_label, pgh_context, pgh_context_id"


def make_records(apps: Any, schema_editor: Any) -> None:
    names = apps.get_model("directory", "Name").objects
    for kind, (label, filled) in KINDS.items():
        own, codes = names.filter(kind=kind).order_by("created_date", "id").values_list("id", "name"), Codes([])
        coded = {str(name_id): codes.new_for(name) for name_id, name in own}
        table = label.replace(".", "_")
        for source, target, kept, order in (
            ("directory_name", table, KEPT, "id"),
            ("directory_nameevent", f"{table}event", f"{KEPT}, {OF_AN_EVENT}", "pgh_id"),
        ):
            schema_editor.execute(
                f"INSERT INTO {target} ({kept}, extras, {', '.join(filled)})"
                f" SELECT {kept}, '{{}}', {', '.join(filled.values())}"
                f" FROM {source} JOIN unnest(%s::uuid[], %s::text[]) AS coded (id, code) USING (id) ORDER BY {order}",
                [list(coded), list(coded.values())],
            )


def grant_rights(apps: Any, schema_editor: Any) -> None:
    """Whoever reads orders may read them all. Money and the library's details are otherwise for Acquisitions."""
    groups, permissions = (apps.get_model("auth", name).objects for name in ("Group", "Permission"))
    users, content_types = (
        apps.get_model("accounts", "User").objects,
        apps.get_model("contenttypes", "ContentType").objects,
    )
    if not permissions.exists():
        return
    once_names = [label for label, _ in KINDS.values()]
    for label in *once_names, "acquisitions.budget", "acquisitions.librarydetails":
        app_label, model = label.split(".")
        content_type, _ = content_types.get_or_create(app_label=app_label, model=model)
        for verb in VERBS:
            wording = f"Can {verb} {apps.get_model(label)._meta.verbose_name}"
            permission, _ = permissions.get_or_create(
                content_type=content_type, codename=f"{verb}_{model}", defaults={"name": wording}
            )
            held = [f"{verb}_name"] if label in once_names else []
            held += ["view_purchaseorder"] if verb == "view" else []
            permission.group_set.add(*groups.filter(permissions__codename__in=held))
            permission.group_set.add(*groups.filter(name="Acquisitions", permissions__codename=f"{verb}_purchaseorder"))
            permission.user_set.add(*users.filter(user_permissions__codename__in=held))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("acquisitions", "0002_vendors_and_funds"),
        ("directory", "0002_retired"),
        ("inventory", "0002_locations_and_material_types"),
        ("orders", "0005_number_and_holding_indexes"),
    ]

    operations = [migrations.RunPython(make_records), migrations.RunPython(grant_rights)]
