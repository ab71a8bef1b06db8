"""Who may see and add the vendors, funds and other things that records refer to."""

from folio_storage.directory.models import Name
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.actor import Actor, Operation


def permits(actor: Actor, operation: Operation, refers_to: str) -> bool:
    """The rights on names also cover what used to be only a name."""
    resource = registry.referred_resource(refers_to)
    by_names = (resource is None or bool(resource.kind)) and names.permits(actor, operation)
    return by_names or (resource is not None and resource.permits(actor, operation))


def may_add_in_passing(actor: Actor, kind: str) -> bool:
    """By typing a new name in a form or a list. A person who is only a name could never sign in, so none is made."""
    return kind in Name.Kind.values and kind != Name.Kind.PERSON and permits(actor, Operation.CREATE, kind)


def may_see_names(actor: Actor, refers_to: str) -> bool:
    resource = registry.referred_resource(refers_to)
    return not (resource and resource.protection and not resource.kind) or resource.permits(actor, Operation.READ)
