"""Inventory and the export worker, as this module hears and calls them."""

import json
import re
import time

from django.conf import settings

from folio_storage.events import messages
from folio_storage.events.messages import Message
from folio_storage.records import timestamps
from tests.support.api import new_id
from tests.support.samples import add, piece_on

ITEM, HOLDINGS, EXPORT = (
    "diku.inventory.item",
    "diku.inventory.holdings-record",
    "Default.diku.edi-export-history.create",
)
CATALOGUER, SHELF = new_id(), new_id()


def _next_millisecond():
    """So that no two messages have the same time."""
    time.sleep(0.001)
    return time.time_ns() // 10**6


def message(topic, value, tenant="diku", **fields):
    value = value if isinstance(value, bytes) else json.dumps(value).encode()
    return Message(f"{settings.KAFKA.prefix}.{topic}", tenant, CATALOGUER, timestamps.now(), value, **fields)


def tell(topic, value, **fields):
    messages.handle(message(topic, value, **fields))
    return value


def created(record, tenant="member"):
    return {"eventId": new_id(), "eventTs": _next_millisecond(), "type": "CREATE", "tenant": tenant, "new": record}


def updated(record, **fields):
    return created(record | fields, "diku") | {"type": "UPDATE", "old": record}


def held(holding_id, copies=1, **fields):
    return {"holdingId": holding_id, "quantity": copies, "quantityPhysical": copies} | fields


class Stock:
    """A line whose copies each have a piece and an item, all in one holdings record."""

    def __init__(self, api, copies=1, **fields):
        self.api = api
        self.holding = {"id": new_id(), "instanceId": new_id(), "permanentLocationId": SHELF, "hrid": "ho1"}
        placed = {"instanceId": self.holding["instanceId"], "locations": [held(self.holding["id"], copies)]}
        self.line = add(api, "po-lines", **placed | {"searchLocationIds": [SHELF]} | fields)
        item = {"holdingsRecordId": self.holding["id"], "purchaseOrderLineIdentifier": self.line["id"], "notes": []}
        self.items = [item | {"id": new_id(), "effectiveLocationId": SHELF} for _ in range(copies)]
        self.pieces = [self.add_piece(itemId=item["id"], holdingId=self.holding["id"]) for item in self.items]
        self.item, self.piece = self.items[0], self.pieces[0]

    def add_piece(self, **fields):
        return self.api.create("pieces", piece_on(self.api, self.line, **fields))

    def line_now(self):
        return self.api.get(f"po-lines/{self.line['id']}")

    def piece_now(self, piece=None):
        return self.api.get(f"pieces/{(piece or self.piece)['id']}")

    def is_untouched(self):
        return (self.line_now(), self.piece_now()) == (self.line, self.piece)


class Modules:
    """What the gateway answers. `statuses` overrides that, by the start of a path."""

    def __init__(self):
        self.asked, self.statuses, self.holdings, self.centre = [], {}, {}, None

    def __call__(self, request):
        self.asked.append(request)
        for start, status in self.statuses.items():
            if request.path.startswith(start):
                return status, {}
        if request.command == "POST":
            self.holdings |= {holding["id"]: holding for holding in request.document["holdingsRecords"]}
            return 201, {}
        if request.path.startswith("/user-tenants"):
            return 200, {"userTenants": [{"centralTenantId": self.centre}] if self.centre else []}
        if request.path.startswith("/holdings-storage"):
            ids = re.findall(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", request.path)
            return 200, {"holdingsRecords": [self.holdings[one] for one in ids if one in self.holdings]}
        return 200, {"title": "Sea charts", "publication": [{"publisher": "Quay"}]}
