import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from folio_storage.tenants.schemas import tenant_names, use_tenant
from folio_storage.transfer import backups


class Command(BaseCommand):
    help = "Restores the tenants in a backup, all or nothing. Other tenants are left alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument("--tenant", type=str.lower, help="only this tenant")
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace tenants that hold records or users"
        )

    def handle(self, *, path: Path, tenant: str | None, overwrite: bool, **options: Any) -> None:
        if not path.is_fifo():
            self._restore(path.resolve(), tenant, overwrite)
            return
        with tempfile.NamedTemporaryFile() as copy:  # An archive is read more than once, and a pipe cannot be.
            try:
                with path.open("rb") as pipe:
                    shutil.copyfileobj(pipe, copy)
                copy.flush()
            except OSError as fault:
                raise CommandError(f"Nothing was restored: {fault}") from None
            self._restore(Path(copy.name), tenant, overwrite)

    def _restore(self, path: Path, tenant: str | None, overwrite: bool) -> None:
        try:
            tenants = [name for name in backups.tenants_in(path) if tenant in (None, name)]
            if not tenants:
                raise CommandError(f"The backup holds no tenant {tenant or ''}".strip() + ".")
            if not overwrite and (filled := list(filter(backups.holds_data, tenants))):
                raise CommandError(f"There is data in {', '.join(filled)} already. To replace it, use --overwrite.")
            backups.check_restorable(path, tenants)
            if not tenant_names():  # The history triggers share one function, which any migration installs.
                call_command("migrate", verbosity=0, skip_checks=True)
            backups.restore(path, tenants)
        except backups.BackupError as fault:
            raise CommandError(f"Nothing was restored: {fault}") from None
        for name in tenants:
            # The backup may be of an older release.
            call_command("migrate", tenant=name, verbosity=0, skip_checks=True)
            with use_tenant(name), connection.cursor() as cursor:
                cursor.execute(f"ANALYZE {', '.join(connection.introspection.table_names())}")
        self.stdout.write(f"Restored {', '.join(tenants)}.")
