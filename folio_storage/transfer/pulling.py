"""A running FOLIO's storage records, as sources to load or to compare."""

import itertools
import time
from collections.abc import Callable, Collection, Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

import httpx
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from folio_storage import java_module
from folio_storage.directory.foreign import FOREIGN_LISTS, ForeignList
from folio_storage.directory.resources import names
from folio_storage.records import checks, exact_json, registry, timestamps
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.records.types import LARGEST_INTEGER
from folio_storage.transfer.files.finding import as_names
from folio_storage.transfer.files.source import Row, Source, Unreadable
from folio_storage.transfer.files.upgrading import Upgrader
from folio_storage.transfer.patience import SECONDS, Passing, Patience, check_status, told

T = TypeVar("T")

PAGE = 1000
NOT_SERVED = (404, 405)
CUSTOM_FIELDS = "/custom-fields"
LARGEST_ANSWER = 256 * 2**20
# A working FOLIO may lack these: it has dropped them, cannot read them, keeps them in another module, or is too old.
OPTIONAL = (
    "eresources",
    "batch-tracking",
    "instance-relationship-types",
    "custom-fields",
    "order-template-categories",
    "routing-lists",
    "settings",
)


class NotServed(Unreadable):
    """The source has no such list."""


class NotLocated(Unreadable):
    """The source may have the list, but its gateway does not say in which module."""


class Page(NamedTuple):
    records: list[Document]
    total: int  # 0 if it was not told.


class Remote:
    """folioclient keeps the sign-in fresh. Its own readers turn money into floats, so pages are read here."""

    def __init__(
        self,
        client: httpx.Client,
        warn: Callable[[str], None],
        *,
        tenant: str = "",
        module_id: str = "",
        seconds: float = SECONDS,
        required: Collection[str] = (),
        without: Collection[str] = (),
    ) -> None:
        """`required` names resources that must be served, even if they are optional."""
        self.client, self.warn, self.tenant, self.module_id = client, warn, tenant, module_id
        self.patience, self.required = Patience(warn, seconds), required
        self.left_out = {registry.resources[name].kind for name in without}  # Not even their names are read.
        self._served: set[str] = set()
        self._unserved: set[str] = set()
        self._upgraders: dict[str, Upgrader] = {}

    def sources(self, only: list[str]) -> list[Source]:
        sources = [
            Source(resource.path, resource, partial(self._copies, resource, self._made_up), is_copy=True)
            for resource in registry.served().values()
        ]
        sources = [source for source in sources if source.resource.name in only or not only]
        whole = {source.resource for source in sources}
        return sources + [
            Source(listed.path, names, partial(as_names, partial(self.foreign_rows, listed), listed))
            for listed in FOREIGN_LISTS
            if (names.name in only or not only) and listed.resource not in whole and listed.kind not in self.left_out
        ]

    def records(self, resource: Resource[Any]) -> Iterator[Document]:
        """In the order of their ids. Raises `NotServed` only for a list that a source may lack."""
        try:
            if resource.path == CUSTOM_FIELDS:
                yield from self._definitions(resource)
            else:
                yield from (self._upgraded(resource, record) for record in self._all(resource.path, resource.key))
        except NotServed as fault:
            if resource.name in OPTIONAL and resource.name not in self.required:
                raise
            advice = f"If that FOLIO really has no such list, leave it out with --without {resource.name}"
            raise Unreadable(f"it is not served there ({fault}). {advice}.") from None

    def copy_of(self, resource: Resource[Any], record_id: str) -> Document | None:
        """None if it has been deleted."""
        answer = self._get(f"{resource.path}/{quote(record_id, safe='')}", {})
        if answer.status_code == 404:
            self._page(resource.path, resource.key, {"limit": 1, "totalRecords": "none"})  # Or the module has gone.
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
        for record in self._all(resource.path, resource.key, condition=condition):
            yield _as_copy(resource, self._upgraded(resource, record), self._made_up)

    def check_something_was_served(self) -> None:
        if not self._served:
            raise Unreadable("Nothing that was asked for is served there.")

    def foreign_rows(self, listed: ForeignList) -> Iterator[Row]:
        """Names are a convenience, so a module that is missing or closed to this user does not stop the copy."""
        try:
            yield from self.rows(listed.path, listed.key, by_id=listed.speaks_cql)
        except Unreadable as fault:
            if listed.path in self._served:  # It broke off part of the way through.
                raise
            self.warn(f"Names were not copied from {listed.path}: {fault}")

    def rows(self, path: str, key: str, *, by_id: bool = True) -> Iterator[Row]:
        return self._as_rows(path, self._all(path, key, by_id=by_id))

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
        is_spare = resource.is_foreign and resource.name not in self.required
        for row in self._as_rows(resource.path, self._if_offered(resource) if is_spare else self.records(resource)):
            row.document = _as_copy(resource, row.document, metadata)
            yield row

    def _if_offered(self, resource: Resource[Any]) -> Iterator[Document]:
        """Orders do without another module's records, so one that is missing or closed does not stop the copy."""
        parents = [registry.resource_for(reference.related_model) for reference in checks.references(resource.model)]  # type: ignore[arg-type]
        try:
            if lacking := [parent.path for parent in parents if parent.path in self._unserved]:
                raise Unreadable(f"they need {lacking[0]}")
            yield from self._all(resource.path, resource.key)
        except Unreadable as fault:
            if resource.path in self._served:  # It broke off part of the way through.
                raise
            self._unserved.add(resource.path)
            self.warn(f"Nothing was copied from {resource.path}: {fault}")

    def _all(self, path: str, key: str, *, by_id: bool = True, condition: str = "") -> Iterator[Document]:
        """Pages by id where it can, which neither skips nor repeats a record while others are added.

        Only an empty page ends a list, as a source may give fewer records than it was asked for.
        """
        number, last, is_short = 0, "", False
        while True:
            query = " and ".join(filter(None, [condition, last and f"id>{last}"])) or "cql.allRecords=1"
            # Counting is slow, so it is left for what should be the end, where it shows that nothing remains.
            by_cql = {"query": f"{query} sortBy id", "limit": PAGE} | ({} if is_short else {"totalRecords": "none"})
            try:
                page = self._page(
                    path, key, by_cql if by_id else {"offset": number, "max": 100, "sort": "id", "stats": "true"}
                ).records
            except Unreadable as fault:
                raise Unreadable(f"after {number} records, {fault}") if number else fault from None
            if not page:
                return
            ids = [str(record["id"]).lower() for record in page]
            if ids[-1] == last:
                raise Unreadable("it gave the same page twice")
            if by_id and any(earlier >= following for earlier, following in itertools.pairwise([last, *ids])):
                raise Unreadable("its records do not come in the order of their ids")
            number, last, is_short = number + len(page), ids[-1], len(page) < PAGE
            yield from page

    def _definitions(self, resource: Resource[Any]) -> Iterator[Document]:
        """They are few, and FOLIO adds a sorting of its own, so they are asked for at once, as its pages do."""
        module_id, is_closed = (self.module_id, False) if self.module_id else self._find_module()
        headers = {"X-Okapi-Module-Id": module_id} if module_id else {}
        try:
            fields, total = self._page(resource.path, resource.key, {"limit": LARGEST_INTEGER}, headers)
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
            more = self._page(resource.path, resource.key, rest, headers).records
            if not more or any(field in fields for field in more):
                raise Unreadable(f"it counts {total} definitions, but gave {len(fields)}")
            fields += more
        # A gateway that was told no module may have picked the users' one.
        own = (field for field in fields if field.get("entityType") != "user")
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

    def _page(self, path: str, key: str, parameters: dict[str, Any], headers: dict[str, str] | None = None) -> Page:
        def read() -> Page:
            answer = self._ask(path, parameters, headers)
            if answer.status_code != 200:
                is_absent = answer.status_code in NOT_SERVED and path not in self._served
                raise (NotServed if is_absent else Unreadable)(told(answer))
            return _page_in(answer, key, parameters.get("offset", 0))

        page = self._patiently(path, read)
        self._served.add(path)
        return page

    def _get(self, path: str, parameters: dict[str, Any]) -> httpx.Response:
        return self._patiently(path, partial(self._ask, path, parameters))

    def _patiently(self, path: str, call: Callable[[], T]) -> T:
        try:
            return self.patience.call(path, call)
        except Passing as fault:
            raise Unreadable(str(fault)) from None
        except (httpx.HTTPError, ValueError) as fault:
            raise Unreadable(f"the request failed: {fault}") from None

    def _ask(self, path: str, parameters: dict[str, Any], headers: dict[str, str] | None = None) -> httpx.Response:
        deadline, content = time.monotonic() + self.patience.seconds, bytearray()
        try:
            with self.client.stream("GET", path, params=parameters, headers=headers) as stream:
                for block in stream.iter_bytes():
                    content += block
                    if len(content) > LARGEST_ANSWER:
                        raise Unreadable(f"its answer is larger than {LARGEST_ANSWER // 2**20} MiB")
                    if time.monotonic() > deadline:  # Nobody waits for it any longer.
                        raise httpx.ReadTimeout("too slow")
            pause = {"Retry-After": stream.headers.get("Retry-After", "").encode()}
            answer = httpx.Response(stream.status_code, headers=pause, content=bytes(content))
        except httpx.HTTPStatusError as fault:  # That is how folioclient tells of a 401, a 403 or a failed sign-in.
            answer = fault.response
            if fault.request.method == "POST":
                check_status(answer)
                raise Unreadable(f"signing in again failed, as {told(answer)}") from None
        check_status(answer)
        return answer


def is_earlier_form(resource: Resource[Any], record: Document) -> bool:
    form = resource.earlier_form
    return form is not None and record.get(resource.wire_name(form.lacks)) is None


def _as_copy(resource: Resource[Any], record: Document, metadata: Document) -> Document:
    """A record put into FOLIO by SQL has no metadata. It is given some, or rules would alter it as a new one."""
    if resource.has_metadata and not is_earlier_form(resource, record) and not record.get("metadata"):
        return record | {"metadata": metadata}
    return record


def _page_in(answer: httpx.Response, key: str, offset: int) -> Page:
    try:
        body = exact_json.loads(answer.text)
        records = [record | {"id": record["id"]} for record in body[key]]
        total = int(body.get("totalRecords") or body.get("total_records") or 0)
        faults = (body.get("resultInfo") or {}).get("diagnostics")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise Unreadable(f"its answer is not a list of {key}") from None
    if faults:  # FOLIO streams its lists, so a fault on the way comes after the status 200.
        raise Passing(f"its list broke off: {str(faults)[:300]}")
    if not records and total > offset:
        raise Passing(f"it counts {total - offset} more records, but gave none")
    return Page(records, total)


def _when_the_tenant_was_made() -> str:
    """The same on every run, so that a second pull finds nothing to change."""
    return timestamps.text(MigrationRecorder(connection).migration_qs.earliest("applied").applied)
