"""Records that an earlier release of FOLIO wrote, in today's form."""

from collections.abc import Callable
from typing import Any

from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document


class Upgrader:
    """For one file or list. It warns once of each field whose values are lost, however often that is read."""

    def __init__(self, name: str, warn: Callable[[str], None]) -> None:
        self.name, self.warn = name, warn
        self._warned: set[str] = set()

    def upgraded(self, resource: Resource[Any], document: Document) -> Document:
        if resource.loading.upgraded:
            document = resource.loading.upgraded(document)
        if document.keys().isdisjoint(resource.loading.lost_fields):
            return document
        for field in resource.loading.lost_fields:
            if document.get(field) not in (None, "", [], {}) and field not in self._warned:
                self._warned.add(field)
                self.warn(f"{self.name}: the values in {field} are left out, as FOLIO has since dropped that field.")
        return {name: value for name, value in document.items() if name not in resource.loading.lost_fields}
