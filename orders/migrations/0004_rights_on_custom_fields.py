"""Gives an existing installation's groups the rights on custom fields that a new one's have."""

from typing import Any

from django.db import migrations

VERBS = ("view", "add", "change", "delete")


def grant(apps: Any, schema_editor: Any) -> None:
    """Whoever reads orders may read the definitions. Acquisitions may do with them what it may with prefixes."""
    groups, permissions = (apps.get_model("auth", name).objects for name in ("Group", "Permission"))
    if not groups.exists():
        return
    content_types = apps.get_model("contenttypes", "ContentType").objects
    content_type, _ = content_types.get_or_create(app_label="orders", model="customfield")
    for verb in VERBS:
        permission, _ = permissions.get_or_create(
            content_type=content_type, codename=f"{verb}_customfield", defaults={"name": f"Can {verb} custom field"}
        )
        if verb == "view":
            entitled = groups.filter(permissions__codename="view_purchaseorder")
        else:
            entitled = groups.filter(name="Acquisitions", permissions__codename=f"{verb}_prefix")
        permission.group_set.add(*entitled)


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("orders", "0003_custom_fields"),
    ]

    operations = [migrations.RunPython(grant, migrations.RunPython.noop)]
