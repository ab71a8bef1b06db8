"""FOLIO's standard records, under their fixed ids."""

from django.db import transaction

from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Duplicate
from folio_storage.records.workflow import restores
from folio_storage.records.write import storage


@transaction.atomic
def load_reference_data(*, standard: bool = True, optional: bool = True, deleted_too: bool = False) -> dict[str, int]:
    """Adds those that are missing, and returns how many of each resource that was.

    One that the library has deleted stays deleted, unless `deleted_too`.
    """
    added = {}
    for resource in registry.resources.values():
        if resource.reference_data and (optional if resource.gateway.reference_is_optional else standard):
            stored = {str(record_id) for record_id in resource.model.objects.values_list("id", flat=True)}
            if not deleted_too:
                deleted = restores.deleted_records(resource, SYSTEM)
                stored |= {str(record_id) for record_id in deleted.values_list("id", flat=True)}
            added[resource.plural] = 0
            for document in resource.reference_data:
                try:
                    if document["id"] not in stored:
                        storage.create(resource, document, SYSTEM)
                        added[resource.plural] += 1
                except Duplicate:
                    continue  # The library has its own record of that name.
    return added
