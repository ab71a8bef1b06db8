"""Makes the ready-made groups."""

from collections.abc import Sequence

from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import connection
from django.db.models import Model

from folio_storage.records.actor import Operation


def create_group(name: str, rights: Sequence[tuple[Operation, type[Model]]]) -> None:
    """Makes a group with those rights. One that exists is the library's own by now, and is left as it is."""
    if Group._meta.db_table not in connection.introspection.table_names() or Group.objects.filter(name=name).exists():
        return
    for app in {model._meta.app_config for _, model in rights}:
        create_permissions(app, verbosity=0)  # Django may not have come to that app yet.
    codenames = [f"{operation}_{model._meta.model_name}" for operation, model in rights]
    Group.objects.create(name=name).permissions.set(Permission.objects.filter(codename__in=codenames))
