"""A running FOLIO's storage records, as sources to load or to compare."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from urllib.parse import quote

import httpx
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from folio_storage import java_module
from folio_storage.directory.foreign import FOREIGN_LISTS, ForeignList
from folio_storage.directory.resources import names
from folio_storage.records import exact_json, registry, timestamps
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.records.types import LARGEST_INTEGER
from folio_storage.transfer.files.finding import as_names
from folio_storage.transfer.files.source import Row, Source, Unreadable

PAGE = 1000
NOT_SERVED = (404, 405)
CUSTOM_FIELDS = "/custom-fields"


class NotServed(Unreadable):
    """The source has no such list."""


class NotLocated(Unreadable):
    """The source may have the list, but its gateway does not say in which module."""


class Remote:
    """folioclient keeps the sign-in fresh. Its own readers turn money into floats, so pages are read here."""

    def __init__(
        self, client: httpx.Client, warn: Callable[[str], None], *, tenant: str = "", module_id: str = ""
    ) -> None:
        self.client, self.warn, self.tenant, self.module_id = client, warn, tenant, module_id

    def sources(self, only: list[str]) -> list[Source]:
        made_up = {"createdDate": _when_the_tenant_was_made()}
        sources = [
            Source(resource.path, resource, partial(self._copies, resource, made_up), is_copy=True)
            for resource in registry.served().values()
        ]
        sources += [
            Source(one.path, names, partial(as_names, partial(self.foreign_rows, one), one)) for one in FOREIGN_LISTS
        ]
        return [source for source in sources if source.resource.name in only or not only]

    def records(self, resource: Resource[Any]) -> Iterator[Document]:
        """In the order of their ids."""
        return self._definitions(resource) if resource.path == CUSTOM_FIELDS else self._all(resource.path, resource.key)

    def foreign_rows(self, listed: ForeignList) -> Iterator[Row]:
        """Names are a convenience, so a module that is missing or closed to this user does not stop the copy."""
        try:
            yield from self.rows(listed.path, listed.key, by_id=listed.speaks_cql)
        except Unreadable as fault:
            self.warn(f"Names were not copied from {listed.path}: {fault}")

    def rows(self, path: str, key: str, *, by_id: bool = True) -> Iterator[Row]:
        return self._as_rows(path, self._all(path, key, by_id=by_id))

    def _as_rows(self, path: str, records: Iterator[Document]) -> Iterator[Row]:
        try:
            for number, record in enumerate(records, 1):
                yield Row(number, record, record)
        except NotServed:
            self.warn(f"{path} is not served there, so it was not copied.")
        except NotLocated as fault:
            self.warn(f"{path} was not copied: {fault}.")

    def _copies(self, resource: Resource[Any], metadata: Document) -> Iterator[Row]:
        """A record put into FOLIO by SQL has no metadata. It is given some, or rules would alter it as a new one."""
        form = resource.earlier_form
        for row in self._as_rows(resource.path, self.records(resource)):
            is_earlier = form and row.document.get(resource.wire_name(form.lacks)) is None
            if resource.has_metadata and not is_earlier and not row.document.get("metadata"):
                row.document = row.document | {"metadata": metadata}
            yield row

    def _all(self, path: str, key: str, *, by_id: bool = True) -> Iterator[Document]:
        """Pages by id where it can, which neither skips nor repeats a record while others are added."""
        number, last = 0, None
        while True:
            query = f"id>{last} sortBy id" if last else "cql.allRecords=1 sortBy id"
            by_cql = {"query": query, "limit": PAGE, "totalRecords": "none"}
            try:
                page = self._page(
                    path, key, by_cql if by_id else {"offset": number, "max": 100, "sort": "id", "stats": "true"}
                )
            except NotServed as fault:
                raise Unreadable(f"after {number} records, {fault}") if number else fault from None
            if not page:
                return
            if page[-1]["id"] == last:
                raise Unreadable("it gave the same page twice")
            number, last = number + len(page), page[-1]["id"]
            yield from page

    def _definitions(self, resource: Resource[Any]) -> Iterator[Document]:
        """They are few, and FOLIO adds a sorting of its own, so they are read at once, as its pages read them."""
        module_id, is_closed = (self.module_id, False) if self.module_id else self._find_module()
        headers = {"X-Okapi-Module-Id": module_id} if module_id else {}
        try:
            page = self._page(resource.path, resource.key, {"limit": LARGEST_INTEGER}, headers)
        except NotServed:
            if self.module_id:
                raise Unreadable(f"the module {module_id} does not serve it there") from None
            if is_closed:
                raise NotLocated(
                    "this user may not list the tenant's modules, so name the orders' one with --module-id"
                ) from None
            raise
        # A gateway that was told no module may have picked the users' one.
        own = (field for field in page if field.get("entityType") != "user")
        yield from sorted(own, key=lambda field: str(field["id"]).lower())

    def _find_module(self) -> tuple[str, bool]:
        """The id of the module with the orders' custom fields, if Okapi names one, and whether it refused to say."""
        path = f"/_/proxy/tenants/{quote(self.tenant, safe='')}/modules"
        answer = self._get(path, {"provide": "custom-fields", "full": "true"})
        if answer.status_code != 200:
            return "", answer.status_code not in NOT_SERVED
        try:
            for module in answer.json():
                if module.get("name") == java_module.NAME or module["id"].startswith(f"{java_module.PRODUCT}-"):
                    return module["id"], False
        except (ValueError, KeyError, TypeError, AttributeError):
            return "", True
        return "", False

    def _page(
        self, path: str, key: str, parameters: dict[str, Any], headers: dict[str, str] | None = None
    ) -> list[Document]:
        answer = self._get(path, parameters, headers)
        if answer.status_code != 200:
            fault = NotServed if answer.status_code in NOT_SERVED else Unreadable
            raise fault(f"it answered {answer.status_code}: {answer.text[:300]}")
        try:
            page: Any = exact_json.loads(answer.text)[key]
            return [record | {"id": record["id"]} for record in page]
        except (ValueError, KeyError, TypeError):
            raise Unreadable(f"its answer is not a list of {key}") from None

    def _get(self, path: str, parameters: dict[str, Any], headers: dict[str, str] | None = None) -> httpx.Response:
        try:
            return self.client.get(path, params=parameters, headers=headers)
        except httpx.HTTPError as fault:
            raise Unreadable(f"the request failed: {fault}") from None


def _when_the_tenant_was_made() -> str:
    """The same on every run, so that a second pull finds nothing to change."""
    return timestamps.text(MigrationRecorder(connection).migration_qs.earliest("applied").applied)
