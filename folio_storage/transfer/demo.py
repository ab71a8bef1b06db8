"""A small library to look around in. Each domain app's `demo` module adds its part."""

from importlib import import_module
from importlib.util import find_spec

from django.apps import apps
from django.db import transaction

from folio_storage.records.write.audit_events import unannounced
from folio_storage.tenants.schemas import current_tenant, lock_schemas
from folio_storage.transfer.backups.dump_and_restore import holds_data


class RealLibrary(Exception):
    pass


@transaction.atomic
@unannounced()
def load_demo() -> None:
    """Adds the demo, unless it is there. Raises `RealLibrary` if anything else is, but for a first user."""
    lock_schemas()  # Servers that start together take turns.
    names = (f"{app.name}.demo" for app in apps.get_app_configs())
    parts = [import_module(name) for name in names if name != __name__ and find_spec(name)]
    if any(part.has_demo_records() for part in parts):
        return
    if holds_data(current_tenant(), spare_users=1):
        raise RealLibrary(f"The tenant {current_tenant()} has records or users of its own, so the demo was not added.")
    for part in parts:
        part.add_demo_records()
