"""Where a name such as `purchaseOrder.poNumber` leads."""

import functools
from dataclasses import dataclass
from typing import Any

from folio_storage.database.expressions import Sql, any_of
from folio_storage.database.subqueries import exists
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource


@dataclass(frozen=True)
class Step:
    """A join to a parent or to children: the records of `resource` whose `remote` column equals our `local`."""

    resource: Resource[Any]
    local: str
    remote: str
    shares_protection: bool  # Whether whoever may read the record at one end may read those at the other.

    @property
    def is_to_parent(self) -> bool:
        return self.remote == "id"


def parent_barriers(parent: Resource[Any], column: str, actor: Actor, operation: Operation) -> list[Sql]:
    """A parent's barriers, as conditions on the child that names it in `column`."""
    barriers = parent.barriers(actor, operation)
    return [exists(parent.model, any_of(*barriers), (column, "id"))] if barriers else []


@dataclass(frozen=True)
class Place:
    """Where a name leads: the joins to take, the resource at their end, and the field's name there."""

    steps: tuple[Step, ...]
    resource: Resource[Any]
    name: str


def locate(resource: Resource[Any], name: str, *, whole: bool = False) -> Place:
    """Returns where a name leads. With `whole`, it is taken as it stands, and may be a prefix alone."""
    prefix, _, rest = (name if whole else resource.search.aliases.get(name, name)).partition(".")
    if prefix not in resource.search.relations:
        return Place((), resource, resource.former_names.get(name, name))
    steps = steps_along(resource.model, resource.search.relations[prefix])  # type: ignore[arg-type]
    end = steps[-1].resource if steps else resource_for(resource.model)
    return Place(steps, end, end.former_names.get(rest, rest))


@functools.cache
def steps_along(model: Any, path: str) -> tuple[Step, ...]:
    steps = []
    for name in filter(None, path.split("__")):
        field = model._meta.get_field(name)
        child = resource_for(model if field.concrete else field.related_model)
        model = field.related_model
        local, remote = (field.attname, "id") if field.concrete else ("id", field.field.attname)
        follows = child.protection and child.protection.columns[0]
        steps.append(Step(resource_for(model), local, remote, follows in (local, remote)))
    return tuple(steps)
