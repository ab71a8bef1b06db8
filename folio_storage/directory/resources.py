from folio_storage.directory import entries, models, reference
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
        protection=entries.AsItsRecord(),
        filled_by_rules=("retired",),  # FOLIO's lists do not have it.
        after_save=entries.records_follow,
        before_delete=entries.records_go_too,
        recognised_by=("kind", "name"),
        reference_data=reference.NAMES,
    )
)
