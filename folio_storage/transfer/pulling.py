"""A running FOLIO's storage records, as sources to load."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import httpx

from folio_storage.directory.foreign import FOREIGN_LISTS, ForeignList
from folio_storage.directory.resources import names
from folio_storage.records import exact_json, registry
from folio_storage.records.layout import Document
from folio_storage.transfer.files.finding import as_names
from folio_storage.transfer.files.source import Row, Source, Unreadable

PAGE = 1000
NOT_SERVED = (404, 405)


class Remote:
    """folioclient keeps the sign-in fresh. Its own readers turn money into floats, so pages are read here."""

    def __init__(self, client: httpx.Client, warn: Callable[[str], None]) -> None:
        self.client, self.warn = client, warn

    def sources(self, only: list[str]) -> list[Source]:
        sources = [
            Source(resource.path, resource, partial(self.rows, resource.path, resource.key), is_copy=True)
            for resource in registry.served().values()
        ]
        sources += [
            Source(one.path, names, partial(as_names, partial(self.foreign_rows, one), one)) for one in FOREIGN_LISTS
        ]
        return [source for source in sources if source.resource.name in only or not only]

    def foreign_rows(self, listed: ForeignList) -> Iterator[Row]:
        """Names are a convenience, so a module that is missing or closed to this user does not stop the copy."""
        try:
            yield from self.rows(listed.path, listed.key, by_id=listed.speaks_cql)
        except Unreadable as fault:
            self.warn(f"Names were not copied from {listed.path}: {fault}")

    def rows(self, path: str, key: str, *, by_id: bool = True) -> Iterator[Row]:
        """Pages by id where it can, which neither skips nor repeats a record while others are added."""
        number, last = 0, None
        while True:
            query = f"id>{last} sortBy id" if last else "cql.allRecords=1 sortBy id"
            by_cql = {"query": query, "limit": PAGE, "totalRecords": "none"}
            page = self._page(
                path, key, by_cql if by_id else {"offset": number, "max": 100, "sort": "id", "stats": "true"}
            )
            if not page:
                return
            if page[-1]["id"] == last:
                raise Unreadable("it gave the same page twice")
            last = page[-1]["id"]
            for record in page:
                number += 1
                yield Row(number, record, record)

    def _page(self, path: str, key: str, parameters: dict[str, Any]) -> list[Document]:
        try:
            answer = self.client.get(path, params=parameters)
            if answer.status_code in NOT_SERVED:
                self.warn(f"{path} is not served there, so it was not copied.")
                return []
            if answer.status_code != 200:
                raise Unreadable(f"it answered {answer.status_code}: {answer.text[:300]}")
            page: Any = exact_json.loads(answer.text)[key]
            return [record | {"id": record["id"]} for record in page]
        except httpx.HTTPError as fault:
            raise Unreadable(f"the request failed: {fault}") from None
        except (ValueError, KeyError, TypeError):
            raise Unreadable(f"its answer is not a list of {key}") from None
