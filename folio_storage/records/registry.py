"""Every resource, as the domain apps' `resources` modules declare them, parents before children."""

from typing import Any, TypeVar

from folio_storage.records.changes import R
from folio_storage.records.resource import Resource

T = TypeVar("T", bound=Resource)

resources: dict[str, Resource[Any]] = {}
views: dict[str, Resource[Any]] = {}  # Read-only joins.
_by_model: dict[type, Resource[Any]] = {}


def register(resource: T) -> T:
    if resource.name in resources:
        raise ValueError(f"two resources are named {resource.name}")
    resources[resource.name] = _by_model[resource.model] = resource
    return resource


def register_view(view: T) -> T:
    views[view.name] = view
    return view


def served(auth: str = "token") -> dict[str, Resource[Any]]:
    """The stored resources that the API has, with that value of FOLIO_AUTH."""
    return {
        name: resource
        for name, resource in resources.items()
        if resource.is_served and not (resource.gateway.is_foreign and auth == "gateway")
    }


def resource_for(model: type[R]) -> Resource[R]:
    return _by_model[model]


def referred_resource(refers_to: str) -> Resource[Any] | None:
    """The resource that a UUID field points into, unless that lies in another module."""
    for resource in resources.values():
        if refers_to and refers_to in (resource.kind, resource.model._meta.label):
            return resource
    return None
