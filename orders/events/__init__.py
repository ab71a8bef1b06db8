"""What orders hear from FOLIO's other modules over Kafka."""

from folio_storage.events.messages import subscribe
from orders.events import exports, holdings, items

subscribe("*.inventory.item", items.handle)
subscribe("*.inventory.holdings-record", holdings.handle)
subscribe("Default.*.edi-export-history.create", exports.handle)
