"""The `mark_late_pieces` command."""

from folio_storage.records.actor import SYSTEM
from folio_storage.tenants.commands import TenantCommand
from orders.services.late_pieces import pieces_mark_late


class Command(TenantCommand):
    help = "Sets pieces to Late once their claiming interval has passed, by the calendar of TIME_ZONE."

    def handle(self, **options: object) -> None:
        self.stdout.write(f"{pieces_mark_late(SYSTEM)} marked late")
