"""The `load_reference_data` command."""

from folio_storage.tenants.commands import TenantCommand
from folio_storage.transfer.reference_data import load_reference_data


class Command(TenantCommand):
    help = "Adds FOLIO's standard records where they are missing. Records that exist are left as they are."

    def handle(self, **options: object) -> None:
        for plural, count in load_reference_data(deleted_too=True).items():
            self.stdout.write(f"{plural}: {count} added")
