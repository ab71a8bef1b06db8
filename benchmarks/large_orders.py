"""Opening a long order and receiving it whole, as the pages do it."""

import json
import statistics
import time
from typing import Any

from acquisitions.reference_data import PURCHASE
from benchmarks.client import Client
from benchmarks.library import id_of
from benchmarks.report import Report

ROUNDS = 3
COPIES = 2


def large_orders(report: Report, client: Client, browser: Client, lines: int) -> None:
    rounds = [[_open_and_receive(client, browser, count) for count in (lines // 10, lines)] for _ in range(ROUNDS)]
    report.heading("A long order")
    for step in "Opening", "Receiving":
        short, long = (statistics.median(sizes[n][step] for sizes in rounds) for n in (0, 1))
        against = f"{lines // 10} lines, {short:.2f} s"
        report.row(f"{step} {lines} lines", f"{long:.2f} s", against, long / short, "≤ 12")


def _open_and_receive(client: Client, browser: Client, lines: int) -> dict[str, float]:
    """The seconds that each step took."""
    number = json.loads(client.send("GET", "/orders-storage/po-number"))["sequenceNumber"]
    order = {"poNumber": f"L{number}", "vendor": id_of("vendor", 0), "orderType": "One-Time"}
    order_id = json.loads(client.send("POST", "/orders-storage/purchase-orders", order))["id"]
    for place in range(1, lines + 1):
        client.send("POST", "/orders-storage/po-lines", _line(order_id, f"L{number}-{place}"))

    def pieces(status: str) -> list[str]:
        query = f"purchaseOrder.id=={order_id}+and+receivingStatus=={status}"
        found = json.loads(client.send("GET", f"/orders-storage/pieces?limit=10000&query={query}"))["pieces"]
        assert len(found) == lines * COPIES, f"every piece must be {status}"
        return [piece["id"] for piece in found]

    opening = _seconds(browser, f"/admin/orders/purchaseorder/{order_id}/open/", {})
    ticked = {"step": "receive", "_selected_action": pieces("Expected")}
    receiving = _seconds(browser, f"/admin/orders/piece/receive/?order={order_id}", ticked)
    pieces("Received")
    return {"Opening": opening, "Receiving": receiving}


def _seconds(browser: Client, path: str, fields: dict[str, Any]) -> float:
    start = time.perf_counter()
    browser.submit(path, fields)
    return time.perf_counter() - start


def _line(order_id: str, number: str) -> dict[str, Any]:
    return {
        "purchaseOrderId": order_id,
        "poLineNumber": number,
        "titleOrPackage": f"Book {number}",
        "acquisitionMethod": PURCHASE,
        "orderFormat": "Physical Resource",
        "source": "User",
        "cost": {"currency": "USD", "listUnitPrice": 0.5, "quantityPhysical": COPIES},
        "fundDistribution": [{"fundId": id_of("fund", 0), "value": 100}],
        "locations": [{"locationId": id_of("location", 0), "quantity": COPIES, "quantityPhysical": COPIES}],
    }
