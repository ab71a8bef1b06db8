"""What lines have left in earlier years. FOLIO has no such record, so it is exported and loaded, but not served."""

from acquisitions.protection import UnitsOf
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from orders.models import Carryover
from orders.resources.chain import lines

carryovers = register(
    Resource(
        model=Carryover,
        path="/orders-storage/carryovers",
        noun="carryover",
        key="carryovers",
        protection=UnitsOf(po_line_id=lines),
        is_served=False,
    )
)
