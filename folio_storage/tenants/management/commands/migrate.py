"""The `migrate` command, for every tenant."""

from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.management.commands import makemigrations, migrate
from django.db import ProgrammingError, connection, transaction

from folio_storage.database.embedded import data_folder
from folio_storage.tenants import releases, schemas, time_zone
from folio_storage.tenants.models import KeptZone


class Command(migrate.Command):
    help = "Brings every tenant's tables up to date, and creates the default tenant if it is missing."
    autodetector = makemigrations.Command.autodetector  # Apps patch that one, and Django wants the two alike.

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--tenant", type=str.lower, help="migrate only this tenant")

    def execute(self, *args: Any, **options: Any) -> Any:
        if not (options.get("plan") or options.get("check_unapplied")):
            data_folder.allow_creation()  # Also when another command, such as `shell`, calls this one.
        return super().execute(*args, **options)

    def handle(self, *args: object, **options: Any) -> None:
        default, chosen = settings.FOLIO_DEFAULT_TENANT, options["tenant"]
        names = sorted({default, *schemas.tenant_names()})
        if chosen and chosen not in names:
            raise CommandError(f"There is no tenant {chosen!r}.")
        names = [chosen] if chosen else names
        releases.refuse_newer(names)
        for name in names:
            if options["verbosity"]:
                self.stdout.write(f"Tenant {name}", self.style.MIGRATE_HEADING)
            # One transaction: no request sees a half-migrated tenant, and servers that start together take turns.
            with transaction.atomic(), schemas.use_tenant(name):
                schemas.lock_schemas()
                is_new = name not in schemas.tenant_names()
                self._create_schema(name)
                zone = None if connection.introspection.table_names() else time_zone.zone_for_new_tenant()
                super().handle(*args, **options)
                if zone and KeptZone._meta.db_table in connection.introspection.table_names():
                    KeptZone.objects.create(name=zone)
                if options["plan"] or options["check_unapplied"]:
                    transaction.set_rollback(True)
                elif is_new and not (options["app_label"] or options["fake"] or options["prune"]):
                    self.fill_new_tenant()
        time_zone.adopt_kept_zone()

    def fill_new_tenant(self) -> None:
        """Gives a new tenant its first records, in a subclass that knows them."""

    def _create_schema(self, name: str) -> None:
        try:
            schemas.create_schema(name)
        except (schemas.TenantError, ProgrammingError) as fault:
            raise CommandError(f"Cannot create the tenant's schema: {str(fault).strip()}") from None
