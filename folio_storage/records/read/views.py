"""Read-only lists that join a record to its parents."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from folio_storage.database.expressions import Sql
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.read.relations import locate, parent_barriers
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types


@dataclass(frozen=True, eq=False, kw_only=True)
class View(Resource[Any]):
    """A read-only list with a row for each record of a model, drawing on that record and its parents."""

    # Each name, and the field or whole record that it shows. The first must be one that is never missing.
    members: Mapping[str, str]
    only: Q = field(default_factory=Q)
    # The only values of some members that FOLIO's modules can read. Behind a gateway, any other is left out of its row.
    gateway_values: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        aliases = {name: source for name, source in self.members.items() if "." in source} | dict(self.search.aliases)
        object.__setattr__(self, "search", replace(self.search, aliases=aliases))

    @cached_property
    def full_shape(self) -> types.Object:
        members: dict[str, types.Type] = {}
        for name, source in self.members.items():
            place = locate(self, source, whole=True)
            whole = place.resource.layout.full_shape
            members[name] = dict(whole.leaves())[place.name] if place.name else whole
        return types.Object(members)

    def readable(self, actor: Actor) -> QuerySet[Any]:
        return super().readable(actor).filter(self.only)

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        """The barriers of all that a row shows, as any one hides it. A parent's include its own parents'."""
        barriers = resource_for(self.model).barriers(actor, operation)
        shown = (locate(self, source, whole=True).steps for source in self.members.values())
        for step in dict.fromkeys(steps[0] for steps in shown if steps):
            if not step.shares_protection:
                barriers += parent_barriers(step.resource, step.local, actor, operation)
        return barriers

    def permits(self, actor: Actor, operation: Operation) -> bool:
        return all(locate(self, name, whole=True).resource.permits(actor, operation) for name in self.members.values())
