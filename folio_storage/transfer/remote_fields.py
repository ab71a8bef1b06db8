"""A running FOLIO's custom fields. Several of its modules serve them at one path, so the right one must be named."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from folio_storage import java_module
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.records.types import LARGEST_INTEGER
from folio_storage.transfer.files.source import Unreadable
from folio_storage.transfer.remote_lists import NOT_SERVED, NotServed, RemoteLists


class NotLocated(Unreadable):
    """The source may have the list, but its gateway does not say in which module."""


def definitions(lists: RemoteLists, resource: Resource[Any], tenant: str, module_id: str) -> Iterator[Document]:
    """They are few, and FOLIO adds a sorting of its own, so they are asked for at once, as its pages do."""
    module_id, is_closed = (module_id, False) if module_id else _find_module(lists, tenant)
    headers = {"X-Okapi-Module-Id": module_id} if module_id else {}
    try:
        fields, total = lists.page(resource.path, resource.key, {"limit": LARGEST_INTEGER}, headers)
    except NotServed:
        if module_id:
            raise Unreadable(f"the module {module_id} does not serve it there") from None
        if is_closed:
            raise NotLocated(
                "this user may not list the tenant's modules, so name the orders' one with --module-id, "
                "or leave the definitions out with --without custom-fields"
            ) from None
        raise
    while len(fields) < total:
        rest = {"limit": LARGEST_INTEGER, "offset": len(fields)}
        more = lists.page(resource.path, resource.key, rest, headers).records
        if not more or any(field in fields for field in more):
            raise Unreadable(f"it counts {total} definitions, but gave {len(fields)}")
        fields += more
    # A gateway that was told no module may have picked the users' one.
    own = (field for field in fields if field.get("entityType") != "user")
    yield from sorted(own, key=lambda field: str(field["id"]).lower())


def _find_module(lists: RemoteLists, tenant: str) -> tuple[str, bool]:
    """The id of the module with the orders' custom fields, if Okapi names one, and whether it refused to say."""
    path = f"/_/proxy/tenants/{quote(tenant, safe='')}/modules"
    answer = lists.get(path, {"provide": "custom-fields", "full": "true"})
    if answer.status_code != 200:
        return "", answer.status_code not in NOT_SERVED
    try:
        for module in answer.json():
            if module.get("name") == java_module.NAME or module["id"].startswith(f"{java_module.PRODUCT}-"):
                return module["id"], False
    except (ValueError, KeyError, TypeError, AttributeError):
        return "", True
    return "", False
