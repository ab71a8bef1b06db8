"""The API's routes: those that follow from the registry, and those that the domain apps add."""

import re
from dataclasses import dataclass
from typing import Any

from django.urls import URLPattern, re_path
from django.utils.module_loading import autodiscover_modules

from folio_storage.api.batches import BatchViewSet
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


added: list[Route] = []


def add_route(path: str, viewset: type[Endpoint], resource: Resource[Any], **actions: str) -> None:
    """For a domain app's `endpoints` module."""
    added.append(Route(path, viewset, actions, resource))


def resource_routes() -> list[Route]:
    autodiscover_modules("endpoints")
    routes = list(added)  # First, so that a word such as `cleanup` is not taken for an id.
    for one in registry.resources.values():
        routes.append(Route(one.path, RecordViewSet, {"get": "list", "post": "create"}, one))
        routes.append(
            Route(f"{one.path}/{{id}}", RecordViewSet, {"get": "retrieve", "put": "update", "delete": "destroy"}, one)
        )
        if one.batch_methods:
            actions = {method.lower(): {"POST": "create", "PUT": "update"}[method] for method in one.batch_methods}
            routes.append(Route(f"{one.path}-batch", BatchViewSet, actions, one))
    for one in registry.views.values():
        routes.append(Route(one.path, RecordViewSet, {"get": "list"}, one))
        routes.append(Route(f"{one.path}/{{id}}", RecordViewSet, {"get": "retrieve"}, one))
    return routes
