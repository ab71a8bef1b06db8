"""What a restore keeps of the tenant that it replaces, and what it says about the rest.

The SQL runs in the restore's own transaction, before any migration, so that nothing revoked works even for a moment.
Either side may be of an earlier release. A step is passed over if one of them lacks its tables.
"""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db import DatabaseError, connection, models

from folio_storage.records import plain_tables
from folio_storage.records.tables import rows_of
from folio_storage.tenants.schemas import use_tenant
from folio_storage.transfer.models import Fork

MOST_NAMED = 50
USERS, MIGRATIONS, FORKS = "accounts_user", "django_migrations", Fork._meta.db_table


class Step(NamedTuple):
    tables: tuple[str, ...]
    sql: str  # `{replaced}` stands for that tenant's schema. The restored one is on the search path.
    words: str = ""  # For the list of what it returns, if that is to be told.


def _ended(table: str, key: str, words: str = "", naming: str = "NULL") -> Step:
    """Deletes the rows that the replaced tenant has no longer."""
    there = f"SELECT {key} FROM {{replaced}}.{table}"
    sql = f"DELETE FROM {table} WHERE ({key}) IN (SELECT {key} FROM {table} EXCEPT {there}) RETURNING {naming}"
    return Step((table,), sql, words)


_USERNAME = "(SELECT username FROM accounts_user WHERE id = user_id)"
REVOCATIONS = (
    _ended("django_session", "session_key"),
    _ended("accounts_token", "digest", "These tokens stay revoked", "CASE kind WHEN 'script' THEN name END"),
    Step(
        ("accounts_token",),
        "UPDATE accounts_token restored SET expires = replaced.expires FROM {replaced}.accounts_token replaced"
        " WHERE replaced.digest = restored.digest AND replaced.expires < coalesce(restored.expires, 'infinity')",
    ),
    Step(
        (USERS,),
        "UPDATE accounts_user restored SET password = replaced.password FROM {replaced}.accounts_user replaced"
        " WHERE replaced.id = restored.id AND replaced.password <> restored.password RETURNING restored.username",
        "These users keep the password that they were given since the backup",
    ),
    *(
        Step(
            (USERS,),
            f"UPDATE accounts_user SET {flag} = false"
            f" WHERE {flag} AND id NOT IN (SELECT id FROM {{replaced}}.accounts_user WHERE {flag}) RETURNING username",
            f"These users are not {state}, as they had ceased to be, or had been deleted",
        )
        for flag, state in (("is_active", "active"), ("is_staff", "staff"), ("is_superuser", "superusers"))
    ),
    _ended("accounts_user_groups", "user_id, group_id", "These users stay out of groups that they left", _USERNAME),
    _ended(
        "accounts_user_user_permissions",
        "user_id, permission_id",
        "These users stay without permissions that they lost",
        _USERNAME,
    ),
    _ended(
        "auth_group_permissions",
        "group_id, permission_id",
        "These groups stay without permissions that they lost",
        "(SELECT name FROM auth_group WHERE id = group_id)",
    ),
    _ended(
        "acquisitions_membership",
        "user_id, acquisitions_unit_id",
        "These users stay out of acquisitions units that they left",
        _USERNAME,
    ),
    Step(
        (USERS,),
        "SELECT username FROM {replaced}.accounts_user WHERE id NOT IN (SELECT id FROM accounts_user)",
        "These users were added after the backup, and are gone",
    ),
)


class Lineage(NamedTuple):
    """Where a tenant's data comes from."""

    migrated: list[datetime]  # When each migration was applied. Every copy of a tenant has the same first.
    forks: dict[UUID, datetime]

    def continues(self, backup: "Lineage", made: datetime) -> bool:
        """Whether this tenant has lived through the moment of that backup, and so knows what was revoked since."""
        if not (self.migrated and backup.migrated) or min(self.migrated) != min(backup.migrated):
            return False
        if max(self.migrated) < max(backup.migrated) or backup.forks.keys() - self.forks.keys():
            return False
        return all(began >= made for fork, began in self.forks.items() if fork not in backup.forks)


@dataclass
class ReplacedTenant:
    name: str
    tables: Collection[str] = ()  # It has none if the tenant is new here.
    is_later: bool = False  # Whether it is a later state of the tenant in the backup.
    forks: list[Fork] = field(default_factory=list)  # Those that the restored tenant is to have.

    @classmethod
    def read(cls, name: str, backup: Lineage, made: datetime) -> "ReplacedTenant":
        with use_tenant(name):
            tables = connection.introspection.table_names()
            applied = rows_of(f"SELECT applied FROM {MIGRATIONS}", []) if MIGRATIONS in tables else []
            forks = dict(Fork.objects.values_list("id", "backup_made")) if FORKS in tables else {}
            own = Lineage([moment for (moment,) in applied], forks)
            has_users = USERS in tables and bool(rows_of(f"SELECT id FROM {USERS} LIMIT 1", []))
            for counter in plain_tables.counters():
                if counter.catch_up and counter.model._meta.db_table in tables:
                    with contextlib.suppress(DatabaseError):  # Damage here may be the reason for the restore.
                        counter.catch_up()
        if has_users and own.continues(backup, made):
            kept = [Fork(id=fork, backup_made=began) for fork, began in own.forks.items()]
            return cls(name, tables, is_later=True, forks=kept)
        return cls(name, tables, forks=[Fork(backup_made=made)])

    def script(self, schema: str, replaced: str, restored_tables: Collection[str]) -> str:
        """Returns the script for psql, which prints a line for each thing to tell."""
        statements = [f"SET LOCAL search_path = {schema}"]
        for step in self._steps():
            if all(table in self.tables and f"{schema}.{table}" in restored_tables for table in step.tables):
                sql = step.sql.replace("{replaced}", replaced)
                statements.append(_telling(f"{self.name}: {step.words}", sql) if step.words else sql)
        return "".join(f"{statement};\n" for statement in statements)

    def note_forks(self) -> None:
        """Stores the restored tenant's forks, once it has been migrated."""
        with use_tenant(self.name):
            Fork.objects.bulk_create(self.forks, ignore_conflicts=True)

    def _steps(self) -> Iterator[Step]:
        for counter in plain_tables.counters():
            yield from _kept_ahead(counter.model, counter.column)
        if self.is_later:
            yield from REVOCATIONS
        for aftermath in plain_tables.aftermaths:
            yield Step(tuple(model._meta.db_table for model in aftermath.tables), aftermath.sql, aftermath.words)


def _kept_ahead(model: type[models.Model], column: str) -> Iterator[Step]:
    table = model._meta.db_table
    states = [f"SELECT id, {column} FROM {{replaced}}.{table}"]
    changes = f"{column} = ahead.number"
    if history := getattr(model, "pgh_event_model", None):  # It knows the records that were deleted since.
        states.append(f"SELECT id, {column} FROM {{replaced}}.{history._meta.db_table} WHERE pgh_label = 'delete'")
        changes += ", version = version + 1"
    else:  # A counter's own row is made when it is first used.
        yield Step((table,), f"INSERT INTO {table} (id, {column}) {states[0]} ON CONFLICT DO NOTHING")
    yield Step(
        (table, *([history._meta.db_table] if history else [])),
        f"UPDATE {table} restored SET {changes}"
        f" FROM (SELECT id, max({column}) number FROM ({' UNION ALL '.join(states)}) states GROUP BY id) ahead"
        f" WHERE ahead.id = restored.id AND ahead.number > coalesce(restored.{column}, 0)",
    )


def _telling(words: str, sql: str) -> str:
    opening = words.replace("'", "''")
    return (
        f"WITH found (name) AS ({sql}), names AS (SELECT array_agg(DISTINCT name) list FROM found WHERE name <> '')"
        f" SELECT '{opening}: ' || array_to_string(list[:{MOST_NAMED}], ', ')"
        f" || coalesce(' and ' || nullif(cardinality(list[{MOST_NAMED + 1}:]), 0) || ' more', '') || '.'"
        " FROM names WHERE list IS NOT NULL"
    )
