"""The base of commands that work inside one tenant."""

from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from folio_storage.tenants import releases, time_zone
from folio_storage.tenants.schemas import tenant_names, use_tenant


class TenantCommand(BaseCommand):
    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--tenant", type=str.lower, help="the tenant to work in (default: FOLIO_DEFAULT_TENANT)")
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        with use_tenant(existing_tenant(options.get("tenant") or settings.FOLIO_DEFAULT_TENANT)):
            releases.refuse_if_newer()
            time_zone.adopt_kept_zone()
            return super().execute(*args, **options)


def existing_tenant(tenant: str) -> str:
    names = tenant_names()
    if tenant not in names:
        advice = f"The tenants are: {', '.join(names)}." if names else "Run `migrate` or `serve` first."
        raise CommandError(f"There is no tenant {tenant!r}. {advice}")
    return tenant
