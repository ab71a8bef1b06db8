"""A running FOLIO's storage records, as sources to load."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import httpx

from folio_storage.records import exact_json, registry
from folio_storage.records.layout import Document
from folio_storage.transfer.files.source import Row, Source, Unreadable

PAGE = 1000
NOT_SERVED = (404, 405)


class Remote:
    """folioclient keeps the sign-in fresh. Its own readers turn money into floats, so pages are read here."""

    def __init__(self, client: httpx.Client, warn: Callable[[str], None]) -> None:
        self.client, self.warn = client, warn

    def sources(self, only: list[str]) -> list[Source]:
        return [
            Source(resource.path, resource, partial(self.rows, resource.path, resource.key), is_copy=True)
            for resource in registry.resources.values()
            if resource.name in only or not only
        ]

    def rows(self, path: str, key: str) -> Iterator[Row]:
        """Pages by id, which neither skips nor repeats a record while others are added."""
        number, query = 0, "cql.allRecords=1 sortBy id"
        while page := self._page(path, key, query):
            for record in page:
                number += 1
                yield Row(number, record, record)
            following = f"id>{page[-1]['id']} sortBy id"
            if following == query:
                raise Unreadable("it gave the same page twice")
            query = following

    def _page(self, path: str, key: str, query: str) -> list[Document]:
        try:
            answer = self.client.get(path, params={"query": query, "limit": PAGE, "totalRecords": "none"})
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
