"""Kills members of a Patroni cluster while orders are being placed, and counts what that cost."""

import argparse
import http.client
import itertools
import json
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from uuid import uuid4

from benchmarks.client import CLIENTS, Client
from benchmarks.cluster import Cluster, wait_for
from benchmarks.installation import Installation

ORDERS = "/orders-storage/purchase-orders"
PAUSE_SECONDS = 0.1
CALM_SECONDS = 5


class Load:
    """Clients that each take a number and place an order with it, until told to stop."""

    def __init__(self, client: Client) -> None:
        self.client, self.stopping = client, threading.Event()
        self.numbers: list[str] = []
        self.acknowledged: dict[str, float] = {}
        self.failures: list[str] = []

    def place_orders(self) -> None:
        while not self.stopping.wait(PAUSE_SECONDS):
            client = self.client.another()
            try:
                number = json.loads(client.send("GET", "/orders-storage/po-number"))["sequenceNumber"]
                self.numbers.append(number)
                order = {"id": str(uuid4()), "poNumber": number, "vendor": str(uuid4()), "orderType": "One-Time"}
                client.send("POST", ORDERS, order)
                self.acknowledged[order["id"]] = time.monotonic()
            except (RuntimeError, OSError, http.client.HTTPException) as fault:
                self.failures.append(str(fault))
            finally:
                client.link.close()


def trial(cluster: Cluster, client: Client, role: str, numbers_so_far: list[str]) -> list[object]:
    cluster.settle()
    load = Load(client)
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(load.place_orders) for _ in range(CLIENTS)]
        try:
            time.sleep(CALM_SECONDS)
            victim = cluster.member(role)
            victim.kill()
            killed = time.monotonic()
            wait_for(lambda: max(load.acknowledged.copy().values(), default=0) > killed + 1, "a write")
            time.sleep(CALM_SECONDS)
        finally:
            load.stopping.set()
        for done in clients:
            done.result()
    victim.start()
    stored = {order["id"] for order in json.loads(client.send("GET", f"{ORDERS}?limit=1000000"))["purchaseOrders"]}
    pause = max(later - earlier for earlier, later in itertools.pairwise(sorted(load.acknowledged.values())))
    repeated = len(load.numbers) - len(set(load.numbers) - set(numbers_so_far))
    numbers_so_far += load.numbers
    unconfirmed = sum("may yet take effect" in failure for failure in load.failures)
    others = sum("gave 503" not in failure for failure in load.failures)
    lost = len(load.acknowledged.keys() - stored)
    return [role, f"{pause:.1f}", len(load.acknowledged), lost, repeated, unconfirmed, others]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patroni", default="patroni", help="the program")
    parser.add_argument("--etcd", default="etcd", help="the program")
    parser.add_argument("--postgres", type=Path, required=True, help="the folder of PostgreSQL's programs")
    parser.add_argument("--rounds", type=int, default=5, help="how often to kill the leader")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as members, tempfile.TemporaryDirectory() as data:
        cluster = Cluster(Path(members).resolve(), options.patroni, options.etcd, options.postgres)
        installation = Installation(Path(data))
        try:
            installation.environment |= {
                "DATABASE_URL": cluster.start(),
                "DJANGO_SETTINGS_MODULE": "folio_storage.settings",
            }
            with installation.serving():
                client, numbers = installation.client(), list[str]()
                print("Killed | Seconds without writes | Acknowledged | Lost | Repeated | Unconfirmed | Not 503")
                for role in ["primary"] * options.rounds + ["synchronous"]:
                    print(*trial(cluster, client, role, numbers), sep=" | ", flush=True)
                cluster.settle()
        finally:
            cluster.kill()


if __name__ == "__main__":
    main()
