"""Finds out whether a source is this product, and reads the plain tables of one that is."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import httpx
from django.conf import settings
from django.utils.module_loading import autodiscover_modules

from folio_storage.records import plain_tables, registry
from folio_storage.records.plain_tables import PlainTable
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.pull import protocol
from folio_storage.transfer.pull.remote_lists import RemoteLists
from folio_storage.transfer.pull.retries import told
from folio_storage.transfer.source import Unreadable

NEEDS_SUPERUSER = "The source is a FOLIO Storage, which shows everything only to a superuser. Sign in as one"


@dataclass(frozen=True)
class Product:
    """A source that is this product, of whichever release."""

    served: frozenset[str]  # The names of the resources and plain tables that it gives.


_user_checks: list[Callable[[RemoteLists, str], None]] = []


def add_user_check(check: Callable[[RemoteLists, str], None]) -> None:
    """Adds a check that raises `Unreadable` if an earlier release hides records from a user."""
    _user_checks.append(check)


def identify(lists: RemoteLists, username: str) -> Product | None:
    """Returns what this product serves there, or None for a FOLIO. Raises `Unreadable` if the user sees only part."""
    answer = lists.get(protocol.PATH, {})
    if answer.status_code == 403 and protocol.FOR_SUPERUSERS in answer.text:
        raise Unreadable(f"{NEEDS_SUPERUSER}.")
    if served := value_in(answer, protocol.CONTENTS):
        if unknown := set(served) - {*registry.resources, *plain_tables.tables}:
            raise Unreadable(f"The source is a later release, which has {', '.join(sorted(unknown))}. Upgrade here.")
        return Product(frozenset(served))
    # The first two releases have no such route.
    description = lists.get("/openapi.json", {})
    if value_in(description, "info", "title") != settings.SPECTACULAR_SETTINGS["TITLE"]:
        return None
    paths = value_in(description, "paths") or {}
    if "/authn/login" in paths:
        autodiscover_modules("pull")
        for check in _user_checks:
            check(lists, username)
    return Product(frozenset(name for name, resource in registry.served().items() if resource.path in paths))


def entries(lists: RemoteLists, table: PlainTable) -> Iterator[Document]:
    path = f"{protocol.PATH}/{table.name}"
    parameters: dict[str, str] = {}
    while True:
        answer = lists.get(path, parameters)
        found = value_in(answer, "entries")
        if not isinstance(found, list):
            raise Unreadable(told(answer))
        lists.served.add(path)
        yield from found
        after = value_in(answer, "after")
        if after is None:
            return
        if after == parameters.get("after"):
            raise Unreadable("it gave the same page twice")
        parameters = {"after": after}


def value_in(answer: httpx.Response, *path: str) -> Any:
    """Returns the value at that path in a JSON answer, or None if there is none."""
    with contextlib.suppress(ValueError, KeyError, TypeError):
        value = exact_json.loads(answer.text) if answer.status_code == 200 else None
        for name in path:
            value = value[name]  # type: ignore[index]
        return value
    return None
