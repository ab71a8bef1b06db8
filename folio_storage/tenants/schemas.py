"""Which tenants exist, and how one is entered, made and removed. The schemas themselves are the list."""

import re
import time
from contextlib import AbstractContextManager

from django.db import connection, transaction

from folio_storage.database import faults, session
from folio_storage.tenants.apps import content_type_caches

NAME = re.compile(r"(?!pg_|pg\Z|public\Z)[a-z][a-z0-9_]{0,30}")
REMEMBERED_SECONDS = 2
CHANGE_LOCK = 0x466F6C696F  # Any number that other users of the database are unlikely to pick.

_remembered: tuple[float, list[str]] = (0, [])


class TenantError(Exception):
    pass


def current_tenant() -> str:
    return session.current().tenant


def use_tenant(name: str, *, statement_seconds: int = 0) -> AbstractContextManager[None]:
    return session.use(session.Session(name, statement_seconds))


def check_name(name: str) -> str:
    if not NAME.fullmatch(name):
        raise TenantError(
            f"{name!r} cannot name a tenant: use up to 31 lower-case letters, digits and underscores, "
            "starting with a letter, and neither public nor pg_."
        )
    return name


def tenant_names() -> list[str]:
    global _remembered
    with connection.cursor() as cursor:
        cursor.execute("SELECT nspname FROM pg_namespace WHERE nspname ~ %s", [f"{session.SCHEMA_SUFFIX}$"])
        names = sorted(schema.removesuffix(session.SCHEMA_SUFFIX) for (schema,) in cursor.fetchall())
    _remembered = (time.monotonic() + REMEMBERED_SECONDS, names)
    return names


def recent_tenant_names() -> list[str]:
    """As `tenant_names`, but remembered briefly, which spares most requests a query."""
    until, names = _remembered
    return names if time.monotonic() < until else tenant_names()


def tenant_exists(name: str) -> bool:
    """Whether there is such a tenant, even one that was added a moment ago."""
    return name in recent_tenant_names() or name in tenant_names()


def lock_schemas() -> None:
    """Keeps other servers from migrating, adding or removing a tenant until the transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [CHANGE_LOCK])


def create_schema(name: str) -> None:
    if check_name(name) not in tenant_names():
        content_type_caches.pop(name, None)
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE SCHEMA {_quoted_schema(name)}")
    elif not _may_enter(name):
        raise TenantError(f"the one for {name!r} belongs to another user; {faults.MUST_OWN}.")


def drop_schema(name: str) -> None:
    with transaction.atomic(), use_tenant(current_tenant()), connection.cursor() as cursor:
        lock_schemas()
        cursor.execute(f"DROP SCHEMA IF EXISTS {_quoted_schema(name)} CASCADE")
    tenant_names()


def _may_enter(name: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_schema_privilege(%s, 'USAGE')", [session.Session(name).schema])
        return bool(cursor.fetchone()[0])


def _quoted_schema(name: str) -> str:
    return connection.ops.quote_name(session.Session(check_name(name)).schema)
