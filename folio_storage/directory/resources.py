"""Declares the directory's names, which only pages and files use."""

from folio_storage.directory import models, reference_data
from folio_storage.directory.kinds import names_have_no_records
from folio_storage.records.options import (
    LoadOptions,
    PullOptions,
    Retirement,
    StorageRules,
)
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
        retirement=Retirement("retired"),
        reference_data=reference_data.NAMES,
        rules=StorageRules(before_save=[names_have_no_records]),
        # FOLIO's records do not say whether they are retired.
        loading=LoadOptions(recognised_by=("kind", "name"), filled_by_rules=("retired",)),
        pull=PullOptions(is_read_twice=True),
    )
)
