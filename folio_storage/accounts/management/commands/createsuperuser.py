"""The `createsuperuser` command, inside one tenant."""

from django.contrib.auth.management.commands import createsuperuser

from folio_storage.tenants.commands import TenantCommand


class Command(TenantCommand, createsuperuser.Command):
    help = "Adds a superuser."
