"""The API's routes: those that follow from the registry, and those that the domain apps add."""

import re
from dataclasses import dataclass
from typing import Any

from django.urls import URLPattern, re_path

from folio_storage.api.endpoint import Endpoint
from folio_storage.api.viewsets import RecordViewSet
from folio_storage.records import registry
from folio_storage.records.resource import Resource


@dataclass(frozen=True)
class Route:
    path: str  # With {id} for a record's.
    viewset: type[Endpoint]
    actions: dict[str, str]
    resource: Resource[Any] | None = None

    def pattern(self) -> URLPattern:
        """Takes one trailing slash too, as FOLIO's clients follow no redirect."""
        regex = "(?P<id>[^/]+)".join(re.escape(part) for part in self.path.removeprefix("/").split("{id}"))
        return re_path(rf"^{regex}/?\Z", self.viewset.as_view(dict(self.actions), resource=self.resource))


def record_routes() -> list[Route]:
    collection = {"get": "list", "post": "create"}
    record = {"get": "retrieve", "put": "update", "delete": "destroy"}
    return [
        Route(path, RecordViewSet, actions, resource)
        for resource in registry.resources.values()
        for path, actions in ((resource.path, collection), (f"{resource.path}/{{id}}", record))
    ]
