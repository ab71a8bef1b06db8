"""A small library to look around in. Each domain app's `demo` module adds its part."""

from importlib import import_module
from importlib.util import find_spec

from django.apps import apps
from django.db import transaction

from folio_storage.records.announcing import unannounced
from folio_storage.tenants.schemas import lock_schemas


@transaction.atomic
@unannounced()
def load_demo() -> None:
    lock_schemas()  # Servers that start together take turns.
    for app in apps.get_app_configs():
        if f"{app.name}.demo" != __name__ and find_spec(f"{app.name}.demo"):
            import_module(f"{app.name}.demo").add_demo_records()
