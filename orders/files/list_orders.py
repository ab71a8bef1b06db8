"""Makes and opens the orders that a list of books needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from folio_storage.transfer.load.outcome import Listener, Summary
from folio_storage.transfer.load.source_load import SourceLoad
from folio_storage.transfer.source import Row, Source
from orders.files.books import ORDER
from orders.files.placing import Placed
from orders.models import PurchaseOrder
from orders.resources import chain


def store_orders(orders: Sequence[Placed], load: SourceLoad) -> None:
    """As a sheet of orders would be. An order's faults are those of each of its rows."""
    by_id = {str(order.id): order for order in orders}

    def rows() -> Iterator[Row]:
        for order in orders:
            usual = {"orderType": PurchaseOrder.Type.ONE_TIME.value} if order.is_new else {}
            yield Row(order.books[0].row, usual | order.fields | {"id": str(order.id)})

    def refused(source: Source, row: Row) -> None:
        for book in by_id[row.document["id"]].books:
            book.faults += [replace(fault, path=fault.path and ORDER + fault.path) for fault in row.faults]

    paths = [path.removeprefix(ORDER) if path.startswith(ORDER) else "" for path in load.source.paths]
    source = Source(load.source.name, chain.orders, rows, load.source.headings, paths, load.source.kinds)
    listener, counted = Listener(load.listener.warn, refused), Summary()
    SourceLoad(source, load.actor, listener, counted, load.models, load.work).run()
    counts = load.summary.counts.pop(load.resource.name)  # Orders are listed before their lines.
    load.summary.counts[chain.orders.name].update(counted.counts[chain.orders.name] - Counter(refused=len(orders)))
    load.summary.counts[load.resource.name] = counts
