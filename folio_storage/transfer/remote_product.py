"""Finds out whether a source is this product, and reads the plain tables of one that is."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import httpx
from django.conf import settings

from folio_storage.records import carriage, exact_json, registry
from folio_storage.records.carriage import PlainTable
from folio_storage.records.layout import Document
from folio_storage.transfer import own_kind
from folio_storage.transfer.files.source import Unreadable
from folio_storage.transfer.patience import told
from folio_storage.transfer.remote_lists import RemoteLists

NEEDS_SUPERUSER = "The source is a FOLIO Storage, which shows everything only to a superuser. Sign in as one"


@dataclass(frozen=True)
class Product:
    """A source that is this product, of whichever release."""

    served: frozenset[str]  # The names of the resources and plain tables that it gives.


def identify(lists: RemoteLists, username: str) -> Product | None:
    """None for a FOLIO. Raises `Unreadable` if the user could not copy it whole."""
    answer = lists.get(own_kind.PATH, {})
    if answer.status_code == 403 and own_kind.FOR_SUPERUSERS in answer.text:
        raise Unreadable(f"{NEEDS_SUPERUSER}.")
    if served := _value(answer, own_kind.CONTENTS):
        if unknown := set(served) - {*registry.resources, *carriage.tables}:
            raise Unreadable(f"The source is a later release, which has {', '.join(sorted(unknown))}. Upgrade here.")
        return Product(frozenset(served))
    # The first two releases have no such route.
    description = lists.get("/openapi.json", {})
    if _value(description, "info", "title") != settings.SPECTACULAR_SETTINGS["TITLE"]:
        return None
    paths = _value(description, "paths") or {}
    if "/authn/login" in paths:
        _refuse_if_held_back(lists, username)
    return Product(frozenset(name for name, resource in registry.served().items() if resource.path in paths))


def entries(lists: RemoteLists, table: PlainTable) -> Iterator[Document]:
    path, parameters = f"{own_kind.PATH}/{table.name}", dict[str, str]()
    while True:
        answer = lists.get(path, parameters)
        if not isinstance(found := _value(answer, "entries"), list):
            raise Unreadable(told(answer))
        lists.served.add(path)
        yield from found
        if (after := _value(answer, "after")) is None:
            return
        if after == parameters.get("after"):
            raise Unreadable("it gave the same page twice")
        parameters = {"after": after}


def _refuse_if_held_back(lists: RemoteLists, username: str) -> None:
    user_id = _value(lists.get(f"/bl-users/by-username/{quote(username, safe='')}", {}), "user", "id")
    units, memberships = (
        list(lists.records(resource.path, resource.key))
        for resource in (registry.resources["units"], registry.resources["memberships"])
    )
    own = {membership["acquisitionsUnitId"] for membership in memberships if membership["userId"] == user_id}
    closed = [unit["name"] for unit in units if unit["protectRead"] and not (unit["isDeleted"] or unit["id"] in own)]
    if closed and not _is_superuser(lists):
        raise Unreadable(
            f"Units may hide records from {username} there: {', '.join(closed)}. "
            "Sign in as a member of them all or, unless the source is the first release, as a superuser."
        )


def _is_superuser(lists: RemoteLists) -> bool:
    """The second release has one call that takes a superuser. With a bad `lang`, it refuses one before it acts."""
    return lists.get("/orders-storage/audit-outbox/process", {"lang": "-"}, method="POST").status_code == 400


def _value(answer: httpx.Response, *path: str) -> Any:
    """None unless the answer is JSON that has it."""
    with contextlib.suppress(ValueError, KeyError, TypeError):
        value = exact_json.loads(answer.text) if answer.status_code == 200 else None
        for name in path:
            value = value[name]  # type: ignore[index]
        return value
    return None
