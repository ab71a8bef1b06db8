"""Vendors, funds and some other kinds have records of their own. In files they can pass for names."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection, transaction
from django.db.models import Case, F, QuerySet, Value, When

from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.resource import Resource


def kinds_with_records() -> dict[str, Resource[Any]]:
    """Each such kind, and the resource that holds its records."""
    return {resource.kind: resource for resource in registry.resources.values() if resource.kind}


def names_have_no_records(changes: Sequence[Change[Name]], actor: Actor) -> None:
    """Refuses a name of a kind that has records."""
    for name in (change.record for change in changes):
        if name.kind in kinds_with_records():
            problem = f"cannot be {name.kind}, as those have a list of their own"
            raise Invalid(rule_fault(problem, path="kind", record_id=name.id))


@contextlib.contextmanager
def records_as_names() -> Iterator[None]:
    """Within, a query on `Name` finds those records too: a temporary table of all names stands before the real one."""
    columns = [field.attname for field in Name._meta.concrete_fields]
    as_names = [_as_names(resource, columns) for resource in kinds_with_records().values()]
    sql, parameters = Name.objects.values_list(*columns).union(*as_names, all=True).query.sql_with_params()
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE TEMPORARY TABLE {Name._meta.db_table} ({', '.join(columns)}) AS {sql}", parameters)
        yield
        transaction.set_rollback(True)


def _as_names(resource: Resource[Any], columns: Sequence[str]) -> QuerySet[Any, Any]:
    assert resource.retirement
    is_retired = When(resource.retirement.condition, then=True)
    derived = {"kind": Value(resource.kind), "retired": Case(is_retired)}
    return resource.model.objects.values_list(*(derived.get(column) or F(column) for column in columns))
