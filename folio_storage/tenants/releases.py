"""Whether a tenant's tables are those of this release. Code must not touch tables that are newer than itself."""

import functools
import time
from collections.abc import Iterable

from django.db import OperationalError, connection
from django.db.migrations.loader import MigrationLoader

from folio_storage.tenants import schemas

Migration = tuple[str, str]  # An app's label and a name.

_trusted_until: dict[str, float] = {}  # By tenant.


class NewerData(OperationalError):
    pass


def refuse_newer(tenants: Iterable[str]) -> None:
    for tenant in tenants:
        with schemas.use_tenant(tenant):
            refuse_if_newer()


def refuse_if_newer() -> None:
    """Raises `NewerData` if the current tenant has a migration that this release does not know."""
    if unknown := first_unknown(_applied()):
        raise NewerData(
            f"A newer release has migrated the tenant {schemas.current_tenant()} ({unknown}). "
            "Install that release, or restore a backup that this one made"
        )


def first_unknown(migrations: Iterable[Migration]) -> str:
    """The name of one that this release does not have, if there is any."""
    return ".".join(min(set(migrations) - _known(), default=()))


def refuse_if_lately_newer() -> None:
    """As `refuse_if_newer`, but it spares most calls the query. It is for a process that runs on."""
    tenant, now = schemas.current_tenant(), time.monotonic()
    if now >= _trusted_until.get(tenant, 0):
        refuse_if_newer()
        _trusted_until[tenant] = now + schemas.REMEMBERED_SECONDS


def is_migrated() -> bool:
    return set(_loader().graph.leaf_nodes()) <= _applied()


def _applied() -> set[Migration]:
    with connection.cursor() as wrapper, connection.wrap_database_errors:
        cursor = wrapper.cursor  # The driver's, so that it is not counted among a request's own statements.
        cursor.execute("SELECT to_regclass('django_migrations') IS NOT NULL")
        if not cursor.fetchone()[0]:
            return set()
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())


def _known() -> set[Migration]:
    on_disk = _loader().disk_migrations
    return {*on_disk, *(replaced for migration in on_disk.values() for replaced in migration.replaces)}


@functools.cache
def _loader() -> MigrationLoader:
    return MigrationLoader(None)
