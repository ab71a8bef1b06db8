"""The `backup` command."""

from pathlib import Path

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from folio_storage.tenants.schemas import tenant_names
from folio_storage.transfer.backups.dump_and_restore import BackupError, back_up
from folio_storage.transfer.output_files import Occupied, is_standard_output, reason_for, tidy_when_stopped


class Command(BaseCommand):
    help = "Writes a backup of every tenant, or of one. The server may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", nargs="?", type=Path, help="the file to write (default: folio-<date and time>.backup)"
        )
        parser.add_argument("--tenant", type=str.lower, help="only this tenant")

    @tidy_when_stopped()
    def handle(self, *, path: Path | None, tenant: str | None, **options: object) -> None:
        if str(path) == "-":
            path = Path("/dev/stdout")
        path = path or Path(f"folio-{timezone.localtime():%Y%m%d-%H%M%S}.backup")
        tenants = [name for name in tenant_names() if tenant in (None, name)]
        if not tenants:
            raise CommandError(f"There is no tenant {tenant!r}." if tenant else "There is nothing to back up yet.")
        report = self.stderr if is_standard_output(path) else self.stdout  # Not into the backup itself.
        try:
            back_up(path, tenants)
        except (BackupError, Occupied, OSError) as fault:
            raise CommandError(f"No backup was written to {path}: {reason_for(fault)}") from None
        report.write(f"Backed up {', '.join(tenants)} to {path}.", style_func=str)
