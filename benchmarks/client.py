"""A light HTTP client, since it shares the cores with the server, and ways to time it."""

import http.client
import itertools
import json
import statistics
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

CLIENTS = 4
ROUNDS = 5
SHORT_ROUNDS = 20  # Many short ones share the machine's drift more evenly than a few long ones.
Work = Callable[["Client", int], Any]


@dataclass
class Client:
    port: int
    headers: dict[str, str]

    def __post_init__(self) -> None:
        self.link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        self.last_used = 0.0

    def another(self) -> "Client":
        return Client(self.port, self.headers)

    def open(self, method: str, path: str, body: Any = None) -> http.client.HTTPResponse:
        answer = self._ask(method, path, None if body is None else json.dumps(body), "application/json")
        if answer.status >= 300:
            raise RuntimeError(f"{method} {path[:200]} gave {answer.status}: {answer.read(500)!r}")
        return answer

    def submit(self, path: str, fields: Mapping[str, Any]) -> None:
        """Sends a page's form, which must be accepted."""
        answer = self._ask("POST", path, urlencode(fields, doseq=True), "application/x-www-form-urlencoded")
        answer.read()
        if answer.status != 302:
            raise RuntimeError(f"the form at {path} gave {answer.status}")

    def send(self, method: str, path: str, body: Any = None) -> bytes:
        return self.open(method, path, body).read()

    def _ask(self, method: str, path: str, body: str | None, kind: str) -> http.client.HTTPResponse:
        if time.monotonic() - self.last_used > 1:
            self.link.close()  # The server may have dropped it.
        self.link.request(method, path, body and body.encode(), {"Content-Type": kind} | self.headers)
        answer = self.link.getresponse()
        self.last_used = time.monotonic()
        return answer


def get_in_turn(paths: list[str], client: Client, turn: int) -> None:
    client.send("GET", paths[turn % len(paths)])


def throughputs(
    clients: Client | Mapping[str, Client], works: Mapping[str, Work], seconds: float, rounds: int = ROUNDS
) -> dict[str, float]:
    """Requests a second from several clients at once: the median of rounds in which the works take turns."""
    turns = itertools.count()

    def one_client(name: str, until: float) -> int:
        own, done = (clients if isinstance(clients, Client) else clients[name]).another(), 0
        while time.perf_counter() < until:
            works[name](own, next(turns))
            done += 1
        own.link.close()
        return done

    rates: dict[str, list[float]] = {name: [] for name in works}
    with ThreadPoolExecutor(CLIENTS) as pool:
        for _ in range(rounds + 1):
            for name in works:
                start = time.perf_counter()
                done = sum(pool.map(one_client, [name] * CLIENTS, [start + seconds] * CLIENTS))
                rates[name].append(done / (time.perf_counter() - start))
    return {name: statistics.median(found[1:]) for name, found in rates.items()}  # The first round warms up.


def latencies(works: Mapping[str, Callable[[int], Any]], turns: int) -> dict[str, float]:
    """Median milliseconds, one request at a time, with the works taking turns."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for round_number in range(ROUNDS + 1):
        for name, work in works.items():
            for turn in range(round_number * turns, (round_number + 1) * turns):
                start = time.perf_counter()
                work(turn)
                times[name].append((time.perf_counter() - start) * 1000)
    return {name: statistics.median(found[turns:]) for name, found in times.items()}
