"""What the API can be asked. The routes, the OpenAPI document and the ModuleDescriptor all come from these."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

from folio_storage.api.endpoint import Endpoint
from folio_storage.records.resource import Resource
from folio_storage.records.schema.types import Type


class Interface(NamedTuple):
    id: str
    version: str
    shared_as: str = ""  # If several modules provide it at once: the stem of this one's permissions.


@dataclass(frozen=True, eq=False)
class Call:
    method: str
    path: str  # With {id} for a record's. Each name in braces is passed to the action.
    action: str
    summary: str
    status: int
    answer: Type | None = None
    body: Type | None = None
    _: KW_ONLY
    viewset: type[Endpoint]
    resource: Resource[Any] | None = None
    parameters: Mapping[str, Type] = field(default_factory=dict)  # Those without a default are required.
    only_with: str = ""  # A value of FOLIO_AUTH.
    takes_a_number: bool = False  # Whether it writes, though it is a GET.

    # Inside FOLIO.
    interface: Interface | None = None
    permission: str = ""
    former_permission: str = ""  # Whoever holds it is given the present one when the module is enabled.
    uses: Mapping[Interface, str] = field(default_factory=dict)  # Other modules' interfaces, with a permission each.
    every_hours: int = 0


added: list[Call] = []


def add(*calls: Call) -> None:
    """Adds calls that are not a resource's usual ones, from an app's `api` module."""
    added.extend(calls)


def interface_of(resource: Resource[Any]) -> Interface:
    gateway = resource.gateway
    shared_as = gateway.permission_stems[0] if gateway.is_shared else ""
    return Interface(resource.interface, gateway.interface_version, shared_as)
