"""A running FOLIO's custom fields. Several of its modules serve them at one path, so the right one must be named."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from folio_storage.gateway import java_module
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import LARGEST_INTEGER
from folio_storage.transfer.pull.remote_lists import NotServed, RemoteLists
from folio_storage.transfer.source import Unreadable

NOT_LOCATED = (
    "the gateway does not list the tenant's modules for this user, so name the orders' one with --module-id, "
    "or leave the definitions out with --without custom-fields"
)


def definitions(lists: RemoteLists, resource: Resource[Any], tenant: str, module_id: str) -> Iterator[Document]:
    """Yields the definitions. They are few, and FOLIO adds a sorting of its own, so all are asked for at once."""
    named = module_id or _find_module(lists, tenant)  # Empty if there is none, and None if nobody says.
    headers = {"X-Okapi-Module-Id": named} if named else {}
    try:
        fields, total = lists.page(resource.path, resource.key, {"limit": LARGEST_INTEGER}, headers)
    except NotServed:
        if named:
            raise Unreadable(f"the module {named} does not serve it there") from None
        if named is None:
            raise Unreadable(NOT_LOCATED) from None
        raise
    while len(fields) < total:
        rest = {"limit": LARGEST_INTEGER, "offset": len(fields)}
        more = lists.page(resource.path, resource.key, rest, headers).records
        if not more or any(field in fields for field in more):
            raise Unreadable(f"it counts {total} definitions, but gave {len(fields)}")
        fields += more
    # A gateway that was told no module may have picked the users' one.
    own = [field for field in fields if field.get("entityType") != "user"]
    if named is None and not own:
        raise Unreadable(NOT_LOCATED)
    yield from sorted(own, key=lambda field: str(field["id"]).lower())


def _find_module(lists: RemoteLists, tenant: str) -> str | None:
    """The id of the module with our custom fields. Empty if Okapi lists none, and None if it gives no list."""
    path = f"/_/proxy/tenants/{quote(tenant, safe='')}/modules"
    answer = lists.get(path, {"provide": "custom-fields", "full": "true"})
    if answer.status_code != 200:
        return None
    try:
        for module in answer.json():
            if module.get("name") == java_module().name or module["id"].startswith(f"{java_module().product}-"):
                return str(module["id"])
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    return ""
