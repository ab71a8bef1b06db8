"""The `tenant` command."""

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from folio_storage.server.first_start import FIRST_USER, create_first_user, install_tenant
from folio_storage.tenants import releases, schemas
from folio_storage.transfer.reference_data import load_reference_data


class Command(BaseCommand):
    help = "Adds, lists and removes tenants. Each has its own records and users."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["add", "list", "remove"])
        parser.add_argument("name", nargs="?", default="", type=str.lower)
        parser.add_argument("--yes", "--noinput", action="store_true", help="remove without asking")

    def handle(self, *, action: str, name: str, yes: bool, **options: object) -> None:
        try:
            if action == "list":
                for tenant in schemas.tenant_names():
                    self.stdout.write(tenant)
            elif action == "add":
                self._add(schemas.check_name(name))
            else:
                self._remove(schemas.check_name(name), confirmed=yes)
        except schemas.TenantError as fault:
            raise CommandError(fault) from None

    def _add(self, name: str) -> None:
        with transaction.atomic(), schemas.use_tenant(name):
            schemas.lock_schemas()
            if name in schemas.tenant_names():
                raise CommandError(f"The tenant {name} exists already.")
            releases.refuse_newer(schemas.tenant_names())
            install_tenant(name)
            load_reference_data()
            password = create_first_user()
        secret = f"the password {password} (shown only this once)" if password else "FOLIO_ADMIN_PASSWORD"
        host = name.replace("_", "-")
        self.stdout.write(f"Added {name}. Sign in as {FIRST_USER} with {secret}, at a host name that starts `{host}.`")

    def _remove(self, name: str, *, confirmed: bool) -> None:
        if name not in schemas.tenant_names():
            raise CommandError(f"There is no tenant {name!r}.")
        if name == settings.FOLIO_DEFAULT_TENANT:
            raise CommandError(f"{name} is the default tenant. Set FOLIO_DEFAULT_TENANT to another first.")
        question = f"This deletes all of {name}'s records and users. Type its name to go on: "
        try:
            confirmed = confirmed or input(question) == name
        except EOFError:
            confirmed = False
        if not confirmed:
            raise CommandError("Nothing was removed.")
        schemas.drop_schema(name)
        self.stdout.write(f"Removed {name}.")
