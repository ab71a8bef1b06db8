from folio_storage.directory import models, reference
from folio_storage.directory.kinds import names_have_no_records
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource

names = register(
    Resource(
        model=models.Name,
        path="/directory/names",
        noun="name",
        key="names",
        is_served=False,
        named_by="name",
        retired_by="retired",
        filled_by_rules=("retired",),  # FOLIO's lists do not have it.
        before_save=names_have_no_records,
        recognised_by=("kind", "name"),
        reference_data=reference.NAMES,
    )
)
