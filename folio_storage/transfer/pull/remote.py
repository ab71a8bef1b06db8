"""A running FOLIO's storage records, as sources to load or to compare."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property, partial
from typing import Any
from urllib.parse import quote

import httpx
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from folio_storage.directory.foreign_lists import ForeignList, foreign_lists
from folio_storage.directory.resources import names
from folio_storage.records import plain_tables, registry, timestamps
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import checks
from folio_storage.transfer.pull import own_product, protocol
from folio_storage.transfer.pull.custom_fields import definitions
from folio_storage.transfer.pull.remote_lists import Closed, NotServed, RemoteLists
from folio_storage.transfer.pull.retries import SECONDS, Retries, told
from folio_storage.transfer.sheets.json_sources import as_names
from folio_storage.transfer.sheets.upgrading import Upgrader
from folio_storage.transfer.source import Row, Source, Unreadable
from folio_storage.transfer.table_rows import TableSource

PAGE = 1000
NOTHING_SERVED = "Nothing that was asked for is served there."


class Remote:
    """A running FOLIO. It knows which lists one may lack, and gives their records in today's form."""

    def __init__(
        self,
        client: httpx.Client,
        warn: Callable[[str], None],
        *,
        tenant: str = "",
        username: str = "",
        module_id: str = "",
        seconds: float = SECONDS,
        required: Collection[str] = (),
        without: Collection[str] = (),
    ) -> None:
        """`required` names resources that must be served, even if they are optional."""
        self.client, self.warn, self.tenant, self.module_id = client, warn, tenant, module_id
        self.username, self.required = username, required
        self.lists = RemoteLists(client, Retries(warn, seconds), PAGE)
        # Not even their names are read.
        self.left_out = {resource.kind for name, resource in registry.resources.items() if name in without}
        self._unserved: set[str] = set()
        self._upgraders: dict[str, Upgrader] = {}

    @cached_property
    def product(self) -> own_product.Product | None:
        """What the source serves if it is this product, and otherwise None."""
        return own_product.identify(self.lists, self.username)

    def offered(self, only: Collection[str]) -> list[Resource[Any]]:
        """Returns those of the named resources that the source has a path for."""
        served = self.product.served if self.product else registry.served()
        return [resource for name, resource in registry.resources.items() if name in served and name in only]

    def withheld(self, only: Collection[str]) -> list[str]:
        """Returns the names that an earlier release of this product may hold, but gives to no one."""
        kept_inside = {*registry.resources, *plain_tables.tables} - registry.served().keys()
        return [name for name in only if self.product and name in kept_inside - self.product.served]

    def tables(self, only: Collection[str]) -> list[TableSource]:
        return [
            TableSource(f"{protocol.PATH}/{name}", table, partial(own_product.entries, self.lists, table), is_copy=True)
            for name, table in plain_tables.tables.items()
            if self.product and name in self.product.served and name in only
        ]

    def sources(self, only: Collection[str]) -> list[Source]:
        sources = [
            Source(resource.path, resource, partial(self._copies, resource, self._made_up), is_copy=True)
            for resource in self.offered(only)
        ]
        if self.product:
            return sources
        whole = {source.resource for source in sources}
        return sources + [
            Source(listed.path, names, partial(as_names, partial(self.foreign_rows, listed), listed))
            for listed in foreign_lists()
            if names.name in only and listed.resource not in whole and listed.kind not in self.left_out
        ]

    def records(self, resource: Resource[Any]) -> Iterator[Document]:
        """Yields records in the order of their ids. Raises `NotServed` only for a list that a source may lack."""
        try:
            if resource.loading.defines_fields and not self.product:
                yield from definitions(self.lists, resource, self.tenant, self.module_id)
            else:
                yield from (
                    self._upgraded(resource, record) for record in self.lists.records(_path(resource), resource.key)
                )
        except NotServed as fault:
            if resource.pull.may_be_missing and not (self.product or resource.name in self.required):
                raise
            advice = f"If that FOLIO really has no such list, leave it out with --without {resource.name}"
            raise Unreadable(f"it is not served there ({fault}). {advice}.") from None

    def copy_of(self, resource: Resource[Any], record_id: str) -> Document | None:
        """Returns a record as it is there now, or None if it has been deleted."""
        answer = self.lists.get(f"{_path(resource)}/{quote(record_id, safe='')}", {})
        if answer.status_code == 404:
            # Or the module has gone.
            self.lists.page(_path(resource), resource.key, {"limit": 1, "totalRecords": "none"})
            return None
        if answer.status_code != 200:
            raise Unreadable(told(answer))
        try:
            record = exact_json.loads(answer.text)
            if record["id"].lower() == record_id.lower():
                return _as_copy(resource, self._upgraded(resource, record), self._made_up)
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        raise Unreadable(f"its answer is not the {resource.noun} {record_id}")

    def copies_where(self, resource: Resource[Any], condition: str) -> Iterator[Document]:
        for record in self.lists.records(resource.path, resource.key, condition=condition):
            yield _as_copy(resource, self._upgraded(resource, record), self._made_up)

    def check_something_was_served(self) -> None:
        if not self.lists.served:
            raise Unreadable(NOTHING_SERVED)

    def foreign_rows(self, listed: ForeignList) -> Iterator[Row]:
        """Yields another module's records for their names. One that is missing or closed only gets a warning."""
        try:
            yield from self.rows(listed.path, listed.key, by_id=listed.speaks_cql)
        except Closed as fault:
            self.warn(f"Names were not copied from {listed.path}: {fault}")

    def rows(self, path: str, key: str, *, by_id: bool = True) -> Iterator[Row]:
        return self._as_rows(path, self.lists.records(path, key, by_id=by_id))

    @cached_property
    def _made_up(self) -> Document:
        return {"createdDate": _when_the_tenant_was_made()}

    def _upgraded(self, resource: Resource[Any], record: Document) -> Document:
        if resource.path not in self._upgraders:
            self._upgraders[resource.path] = Upgrader(resource.path, self.warn)
        return self._upgraders[resource.path].upgraded(resource, record)

    def _as_rows(self, path: str, records: Iterator[Document]) -> Iterator[Row]:
        try:
            for number, record in enumerate(records, 1):
                yield Row(number, record, record)
        except NotServed:
            if path not in self._unserved:
                self.warn(f"{path} is not served there, so it was not copied.")
            self._unserved.add(path)

    def _copies(self, resource: Resource[Any], metadata: Document) -> Iterator[Row]:
        is_spare = resource.gateway.is_foreign and not (self.product or resource.name in self.required)
        for row in self._as_rows(resource.path, self._if_offered(resource) if is_spare else self.records(resource)):
            row.document = _as_copy(resource, row.document, metadata)
            yield row

    def _if_offered(self, resource: Resource[Any]) -> Iterator[Document]:
        """Yields another module's records. Ours do without them, so a missing or closed one only gets a warning."""
        parents = [checks.parent_of(reference) for reference in checks.references(resource.model)]  # type: ignore[arg-type]
        try:
            if lacking := [parent.path for parent in parents if parent.path in self._unserved]:
                raise NotServed(f"they need {lacking[0]}")
            yield from self.lists.records(resource.path, resource.key)
        except (NotServed, Closed) as fault:
            self._unserved.add(resource.path)
            self.warn(f"Nothing was copied from {resource.path}: {fault}")


def is_earlier_form(resource: Resource[Any], record: Document) -> bool:
    form = resource.wire.earlier_form
    return form is not None and record.get(resource.wire_name(form.lacks)) is None


def _path(resource: Resource[Any]) -> str:
    return resource.path if resource.is_served else f"{protocol.PATH}/{resource.name}"


def _as_copy(resource: Resource[Any], record: Document, metadata: Document) -> Document:
    """Gives metadata to a record that was put into FOLIO by SQL, or rules would alter it as a new one."""
    if resource.wire.has_metadata and not is_earlier_form(resource, record) and not record.get("metadata"):
        return record | {"metadata": metadata}
    return record


def _when_the_tenant_was_made() -> str:
    """Returns a date that is the same on every run, so that a second pull finds nothing to change."""
    return timestamps.text(MigrationRecorder(connection).migration_qs.earliest("applied").applied)
