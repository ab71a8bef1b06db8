"""Runs the sending and the receiving side by side, until told to stop."""

import logging
import os
import signal
import threading
from collections.abc import Callable
from concurrent import futures

from django.db import connections

from folio_storage.events.consumer import Receiver
from folio_storage.events.relay import Relay

STOP_SECONDS = 5

logger = logging.getLogger("folio_storage.events")


def run_until_stopped(parent: int | None = None) -> None:
    """Runs both sides until a signal comes, or `parent` has gone. A fault in either stops both, and is raised."""
    stopping = threading.Event()
    signals: list[int] = []  # A handler may interrupt the event's own lock, so it must not set that.
    for number in signal.SIGTERM, signal.SIGINT:
        signal.signal(number, lambda number, _: signals.append(number))
    relay, receiver = Relay(stopping), Receiver(stopping)
    threads = futures.ThreadPoolExecutor()
    sides = [threads.submit(_run_side, side.run, stopping) for side in (relay, receiver)]
    while not (signals or stopping.wait(0.1)) and parent in (None, os.getppid()):
        pass
    stopping.set()
    ended, stuck = futures.wait(sides, STOP_SECONDS)
    if stuck:
        fault = next(filter(None, (side.exception() for side in ended)), None)
        logger.warning("events stopped without waiting longer; what was under way is done again", exc_info=fault)
        os._exit(bool(fault))  # Python would wait for the thread, and Kafka's client for a broker that is frozen.
    for side in sides:
        side.result()


def _run_side(run: Callable[[], None], stopping: threading.Event) -> None:
    try:
        run()
    finally:
        stopping.set()
        connections.close_all()
