"""The time zone that holds where TIME_ZONE is not set.

It is kept in the database, so that every server and command counts the same days, and a backup takes it along.
"""

from django.conf import settings
from django.db import connection
from django.utils import timezone

from folio_storage.tenants import schemas
from folio_storage.tenants.models import KeptZone

_is_adopted = False


def adopt_kept_zone() -> None:
    """Makes it this process's `TIME_ZONE`. Once there is one to adopt, further calls cost nothing."""
    global _is_adopted
    if settings.FOLIO_MACHINE_ZONE and not _is_adopted and (zone := _kept_zone()):
        settings.TIME_ZONE = zone
        timezone.get_default_timezone.cache_clear()  # type: ignore[attr-defined]
        _is_adopted = True


def zone_for_new_tenant() -> str:
    return _kept_zone() or settings.FOLIO_MACHINE_ZONE or settings.TIME_ZONE


def _kept_zone() -> str | None:
    """That of the default tenant, or else of the first that has tables."""
    for tenant in sorted(schemas.tenant_names(), key=lambda name: name != settings.FOLIO_DEFAULT_TENANT):
        with schemas.use_tenant(tenant):
            if tables := connection.introspection.table_names():
                kept = KeptZone.objects.first() if KeptZone._meta.db_table in tables else None
                return kept.name if kept else "UTC"
    return None
