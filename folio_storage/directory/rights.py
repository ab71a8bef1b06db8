"""Who may see and add the vendors, funds and other things that records refer to."""

from folio_storage.directory.models import Name
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.actor import Actor, Operation


def permits(actor: Actor, operation: Operation, refers_to: str) -> bool:
    """Whether they have that right on the kind's own records, or on names if it has none."""
    return (registry.referred_resource(refers_to) or names).permits(actor, operation)


def may_add_in_passing(actor: Actor, kind: str) -> bool:
    """Whether they may add one by typing its name. Not a person, who could then never sign in."""
    return kind in Name.Kind.values and kind != Name.Kind.PERSON and permits(actor, Operation.CREATE, kind)


def may_see_names(actor: Actor, refers_to: str) -> bool:
    resource = registry.referred_resource(refers_to)
    if resource and resource.protection and not resource.kind:
        return resource.permits(actor, Operation.READ)
    return True
