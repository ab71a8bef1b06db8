"""Writes through the API: against the stock view, a line against a piece, and with Kafka against without."""

import contextlib
import json
import re
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from benchmarks.client import SHORT_ROUNDS, Client, throughputs
from benchmarks.installation import Installation
from benchmarks.library import Library, id_of
from benchmarks.report import Report

Document = dict[str, Any]
Spelling = Callable[[Document], Document]

PIECES, LINES = "/orders-storage/pieces", "/orders-storage/po-lines"
EDITED = 200
OLDEST_EVENT = "SELECT coalesce(extract(epoch FROM clock_timestamp() - min(queued)), 0) FROM records_outboxevent"


def new_piece(library: Library, turn: int) -> Document:
    piece = library.piece(turn * 7919 % library.pieces)
    return piece | {"id": str(uuid.uuid4()), "comment": "benchmark", "barcode": f"N{turn}"}


class Writes:
    def __init__(self, client: Client, library: Library) -> None:
        self.library = library
        self.pieces = [json.loads(client.send("POST", PIECES, new_piece(library, turn))) for turn in range(EDITED)]
        ids = [id_of("line", turn * 7919 % library.lines) for turn in range(EDITED)]
        self.lines = [json.loads(client.send("GET", f"{LINES}/{line_id}")) for line_id in ids]

    def post_piece(self, client: Client, turn: int, path: str = PIECES, spelled: Spelling = dict) -> None:
        client.send("POST", path, spelled(new_piece(self.library, turn)))

    def put_piece(self, client: Client, turn: int, path: str = PIECES, spelled: Spelling = dict) -> None:
        piece = self.pieces[turn % EDITED]
        client.send("PUT", f"{path}/{piece['id']}", spelled(piece | {"copyNumber": str(turn), "metadata": None}))

    def put_line(self, client: Client, turn: int) -> None:
        """Its title has an edition too, and so follows."""
        line = self.lines[turn % EDITED]
        client.send("PUT", f"{LINES}/{line['id']}", line | {"edition": str(turn), "metadata": None})


def against_stock(report: Report, client: Client, writes: Writes, seconds: float) -> None:
    for name, write in ("POST a piece", writes.post_piece), ("PUT a piece", writes.put_piece):
        stock = partial(write, path="/stock/pieces", spelled=_in_snake_case)
        report.rates(name, throughputs(client, {"ours": write, "stock": stock}, seconds), "stock", "≥ 1")


def line_against_piece(report: Report, client: Client, writes: Writes, seconds: float) -> None:
    rates = throughputs(client, {"ours": writes.put_line, "a piece": writes.put_piece}, seconds / 2, SHORT_ROUNDS)
    report.rates("PUT a line, whose title follows", rates, "a piece", "≥ 0.75")


def with_kafka(report: Report, installation: Installation, client: Client, writes: Writes, seconds: float) -> None:
    """A second server on the same data sends to librdkafka's mock broker, which runs in this process."""
    from confluent_kafka import Producer

    cluster = Producer({"test.mock.num.brokers": 1, "log_level": 3})
    (broker,) = cluster.list_topics(timeout=20).brokers.values()
    announcing = Installation(installation.folder, KAFKA_HOST=f"{broker.host}:{broker.port}")

    def mixed(own: Client, turn: int) -> None:
        (writes.post_piece, writes.put_piece, writes.put_line)[turn % 3](own, turn)

    with announcing.serving(), contextlib.closing(installation.connect()) as link, ThreadPoolExecutor(1) as pool:

        def oldest_event() -> float:
            time.sleep(0.2)
            with link.cursor() as cursor:
                cursor.execute(OLDEST_EVENT)
                return float(cursor.fetchall()[0][0])

        clients = {"ours": Client(announcing.port, client.headers), "Kafka off": client}
        mixed(clients["ours"], 0)
        if all(oldest_event() for _ in range(300)):
            raise RuntimeError("no event reached the broker")
        measured, waits = pool.submit(throughputs, clients, dict.fromkeys(clients, mixed), seconds), []
        while not measured.done():
            waits.append(oldest_event())
    report.rates("Writes with Kafka on", measured.result(), "Kafka off", "≥ 0.75")
    # A quiet outbox is looked at once a second. One that fell behind would come near the length of a round.
    report.row("The longest wait in the outbox meanwhile, s", "", "", max(waits), "≤ 1.5")


def _in_snake_case(piece: Document) -> Document:
    names = {"poLineId": "po_line", "titleId": "title"}
    return {names.get(name) or re.sub("([A-Z])", r"_\1", name).lower(): value for name, value in piece.items()}
