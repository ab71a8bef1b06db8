"""The `restore` command."""

import shutil
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, connection, transaction

from folio_storage.tenants.schemas import drop_schema, tenant_names, use_tenant
from folio_storage.transfer.backups import backup_files, dump_and_restore
from folio_storage.transfer.backups.replaced_tenant import ReplacedTenant
from folio_storage.transfer.output_files import reason_for, tidy_when_stopped


class Command(BaseCommand):
    help = "Restores the tenants in a backup, all or nothing. Other tenants are left alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument("--tenant", type=str.lower, help="only this tenant")
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace tenants that hold records or users"
        )

    @tidy_when_stopped()
    def handle(self, *, path: Path, tenant: str | None, overwrite: bool, **options: object) -> None:
        if not path.is_fifo():
            self._restore(path.resolve(), tenant, overwrite=overwrite)
            return
        with tempfile.TemporaryDirectory() as folder:  # An archive is read more than once, and a pipe cannot be.
            try:
                with path.open("rb") as pipe, (copy := Path(folder, "backup")).open("wb") as file:
                    shutil.copyfileobj(pipe, file)
            except OSError as fault:
                where = f"the pipe cannot be kept in {tempfile.gettempdir()} (see TMPDIR)"
                raise CommandError(f"Nothing was restored, as {where}: {reason_for(fault)}") from None
            self._restore(copy, tenant, overwrite=overwrite)

    def _restore(self, path: Path, tenant: str | None, *, overwrite: bool) -> None:
        try:
            tenants = [name for name in dump_and_restore.tenants_in(path) if tenant in (None, name)]
            if not tenants:
                raise CommandError(f"The backup holds no tenant {tenant or ''}".strip() + ".")
            if not overwrite and (filled := list(filter(dump_and_restore.holds_data, tenants))):
                raise CommandError(f"There is data in {', '.join(filled)} already. To replace it, use --overwrite.")
            dump_and_restore.check_restorable(path, tenants)
            replaced = [dump_and_restore.replaced_tenant(path, name) for name in tenants]
            if is_new := not tenant_names():
                _install_shared_function()
            told = dump_and_restore.restore(path, replaced)
        except (dump_and_restore.BackupError, OperationalError, OSError) as fault:
            raise CommandError(f"Nothing was restored: {reason_for(fault)}") from None
        for name in tenants:
            # The backup may be of an older release.
            call_command("migrate", tenant=name, verbosity=0, skip_checks=True)
            with use_tenant(name), connection.cursor() as cursor:
                cursor.execute(f"ANALYZE {', '.join(connection.introspection.table_names())}")
        for one in replaced:
            one.note_forks()
        if is_new and settings.FOLIO_DEFAULT_TENANT not in tenants:  # Every installation has it.
            call_command("migrate", tenant=settings.FOLIO_DEFAULT_TENANT, verbosity=0, skip_checks=True)
        self.stdout.write(f"Restored {', '.join(tenants)}.")
        for line in *told, *_what_is_behind(replaced, backup_files.when_made(path)):
            self.stdout.write(line)


def _what_is_behind(replaced: list[ReplacedTenant], made: datetime) -> Iterator[str]:
    yield f"The backup was made on {made:%Y-%m-%d at %H:%M %Z}. What was sent to vendors since then has still gone."
    if strangers := [tenant.name for tenant in replaced if not tenant.is_later]:
        yield (
            f"Nothing here knew what happened in {', '.join(strangers)} since then. Revoke again any token, password "
            "or user that was revoked, and mind that order numbers may have been given out."
        )
    yield (
        "If you use Kafka: its offsets have not gone back, so the messages since then will not come again by "
        "themselves, and FOLIO's audit log keeps the changes that were undone."
    )


@transaction.atomic
def _install_shared_function() -> None:
    """Installs what the history triggers share, by migrating a tenant that is then dropped."""
    call_command("migrate", verbosity=0, skip_checks=True)
    connection.check_constraints()  # A table with checks pending cannot be dropped.
    drop_schema(settings.FOLIO_DEFAULT_TENANT)
