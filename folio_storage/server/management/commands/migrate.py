"""The `migrate` command, which here also gives a new tenant its reference data."""

from folio_storage.tenants.management.commands import migrate
from folio_storage.transfer.reference_data import load_reference_data


class Command(migrate.Command):
    def fill_new_tenant(self) -> None:
        load_reference_data()
