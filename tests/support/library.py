"""A library's records: how to set them up, what is stored of them, and their pages.

A page takes many times longer than a step of the workflow, so use one only where the page is what is tested.
"""

import html
from uuid import UUID

from django.utils.html import strip_tags

from folio_storage.records import registry
from folio_storage.records.schema import days
from folio_storage.staff.base import admin_for
from orders.workflow.funds import line_totals
from orders.workflow.ordering import order_summaries
from tests.support.api import new_id
from tests.support.pages import submit, url_of
from tests.support.samples import add, title_of
from tests.support.workflow import WorkflowClient

CLAIMED = {"claimingActive": True, "claimingInterval": 5}


def day(from_today):
    return str(days.from_today(from_today))


def words(response):
    return " ".join(html.unescape(strip_tags(response.text.replace("<", " <"))).split())


def rows(name, *items):
    """What a form sends for new rows of a list."""
    cells = {f"{name}-new{n}-{cell}": value for n, item in enumerate(items) for cell, value in item.items()}
    return cells | {name: [f"new{n}" for n in range(len(items))]}


class Library:
    def __init__(self, api, client):
        self.api, self.client = api, client

    # Setting up.

    def line(self, copies=2, order=None, price=10, **fields):
        """Stored by a program, on a pending order."""
        order = order or add(self.api, "purchase-orders")
        cost = {"currency": "USD", "listUnitPrice": price, "quantityPhysical": copies}
        return add(self.api, "po-lines", **{"purchaseOrderId": order["id"], "cost": cost} | fields)

    def opened(self, copies=2, order=None, **fields):
        line = self.line(copies, order, **fields)
        WorkflowClient(self.api.user).open(line)
        return self.now(line)

    def online(self, **terms):
        cost = {"currency": "USD", "listUnitPriceElectronic": 100, "quantityElectronic": 1}
        return self.opened(orderFormat="Electronic Resource", cost=cost, eresource=terms)

    # What is stored.

    def now(self, line):
        return self.api.get(f"po-lines/{line['id']}")

    def statuses(self, line):
        return tuple(self.now(line)[name] for name in ("receiptStatus", "paymentStatus"))

    def order_of(self, line):
        return self.api.get(f"purchase-orders/{line['purchaseOrderId']}")

    def pieces(self, line, *fields):
        found = self.api.rows("pieces", f"poLineId=={line['id']} sortBy sequenceNumber")
        values = [tuple(piece.get(name) for name in fields) for piece in found]
        return [value[0] for value in values] if len(fields) == 1 else values if fields else found

    def total(self, line):
        """What its order comes to."""
        order_id = UUID(line["purchaseOrderId"])
        return line_totals.in_words(order_summaries.totals_of([order_id])[order_id])

    def listed(self, resource, shortlist):
        """The ids on a work list, such as that of the late pieces."""
        model = registry.resources[resource].model
        (matches,) = (one.matches for one in admin_for(model).shortlists() if one.key == shortlist)
        return {str(record_id) for record_id in model.objects.filter(matches).values_list("id", flat=True)}

    # The pages. Each step returns the words of the page that it leads to.

    def type_line(self, typed, order=None):
        """The line that the form made, or else what the page said."""
        order, title = order or add(self.api, "purchase-orders"), new_id()
        url = f"{url_of('po-lines', page='add')}?purchaseOrderId={order['id']}"
        page = submit(self.client, url, {"titleOrPackage": title, "cost.listUnitPrice": "100"} | typed)
        return next(iter(self.api.rows("po-lines", f'titleOrPackage=="{title}"')), None) or words(page)

    def read(self, resource, record=None, page=None, **asked):
        return words(self.client.get(url_of(resource, record, page), asked))

    def read_order(self, line, page=None):
        return self.read("purchase-orders", {"id": line["purchaseOrderId"]}, page)

    def edit(self, resource, record, typed):
        return words(submit(self.client, url_of(resource, record), typed))

    def add(self, resource, typed):
        return words(submit(self.client, url_of(resource, page="add"), typed))

    def press(self, resource, record, page, **sent):
        return words(self.client.post(url_of(resource, record, page), sent, follow=True))

    def move(self, line, step, **sent):
        return self.press("purchase-orders", {"id": line["purchaseOrderId"]}, step, **sent)

    def reason(self, name):
        found = self.api.rows("reasons-for-closure", f'reason=="{name}"')
        return (found[0] if found else self.api.create("reasons-for-closure", reason=name))["id"]

    def close(self, line, reason):
        return self.move(line, "close", reason=self.reason(reason))

    def cancel(self, line, reason="Out of print"):
        return self.press("po-lines", line, "cancel", reason=self.reason(reason))

    def delete(self, resource, record):
        return self.press(resource, record, "delete", confirmed="")

    def restore(self, resource, record):
        return self.press(resource, None, "deleted", restore=record["id"])

    def desk_url(self, line):
        return f"{url_of('pieces', page='receive')}?title={title_of(self.api, line)['id']}"

    def desk(self, line, step, pieces=(), **sent):
        sent |= {"step": step, "_selected_action": [piece["id"] for piece in pieces]}
        return words(self.client.post(self.desk_url(line), sent, follow=True))
