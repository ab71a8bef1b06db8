"""The ready-made groups. None of them manages users, groups, units or memberships."""

from acquisitions.models import Membership, Unit
from folio_storage.accounts.roles import create_group
from folio_storage.records import registry
from folio_storage.records.actor import Operation
from orders.models import Piece, RoutingList, Title

WRITES = (Operation.CREATE, Operation.UPDATE, Operation.DELETE)


def create_roles(**signal: object) -> None:
    models = [resource.model for resource in registry.resources.values()]
    reading = [(Operation.READ, model) for model in models]
    receiving = [(operation, model) for model in (Piece, Title, RoutingList) for operation in WRITES]
    buying = [(operation, model) for model in models if model not in (Unit, Membership) for operation in WRITES]
    create_group("Read only", reading)
    create_group("Receiving", reading + receiving)
    create_group("Acquisitions", reading + buying)
