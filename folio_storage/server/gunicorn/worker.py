"""Gunicorn's threaded worker, made to outlast clients that are slow or silent.

Each client has a thread while its request comes in, and threads are plenty. Only a whole request gets a slot.
"""

import contextlib
import ctypes
import gc
import logging
import socket
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from gunicorn.workers.gthread import TConn, ThreadWorker

from folio_storage.database.disks import OF_TEMPORARY_FILES
from folio_storage.server.body_limits import body_limit
from folio_storage.server.failure_responses import MAKE_ROOM
from folio_storage.server.gunicorn.request_slots import RequestSlots, StreamWithSlot, refusal

THREADS = 256
MOST_WAITED_FOR = THREADS // 2
MOST_BYTES_WAITING = 512 * 2**20  # On disk.
SLOWEST_BYTES_A_SECOND = 10_000
PIECE = 2**16
LARGEST_IN_MEMORY = 2**17
LINGER_SECONDS = 2
CROWDED_SECONDS = 1  # What the slowest are allowed when there are too many.
HEAVY_SECONDS = 0.25  # Of a thread's own work. Less cannot have filled much memory.

logger = logging.getLogger("folio_storage.requests")
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)  # Only glibc has it.


@dataclass
class Wait:
    """The time spent waiting for a client to send its request, or to take its answer."""

    client: TConn
    since: float = field(default_factory=time.monotonic)
    received: int = 0

    def note(self, length: int) -> None:
        """Counts received bytes, which earn the client more time. None can be saved up for later."""
        self.received += length
        self.since = min(time.monotonic(), self.since + length / SLOWEST_BYTES_A_SECOND)


class NoRoom(Exception):
    """A request's body cannot be written to disk."""


class SlowClientWorker(ThreadWorker):
    def init_process(self) -> None:
        self.waits: dict[int, Wait] = {}  # By thread.
        self.next_look = 0.0
        super().init_process()

    def load_wsgi(self) -> None:
        super().load_wsgi()
        self.slots: RequestSlots = RequestSlots(self.wsgi)  # type: ignore[has-type]
        self.wsgi = self._answer

    def handle(self, conn: TConn) -> object:
        self.waits[threading.get_ident()] = Wait(conn)
        try:
            stays_open = super().handle(conn)
            if not stays_open:
                self.waits[threading.get_ident()] = Wait(conn)
                _linger(conn.sock)
            return stays_open
        finally:
            self.waits.pop(threading.get_ident(), None)

    def handle_request(self, req: object, conn: TConn) -> object:
        try:
            return super().handle_request(req, conn)
        finally:
            self.waits[threading.get_ident()] = Wait(conn)  # For the rest of a body that was refused.

    def murder_pending(self) -> None:
        """Cuts off the clients that are too slow. Gunicorn's main loop calls this at least once a second."""
        super().murder_pending()
        now = time.monotonic()
        if now < self.next_look:
            return
        self.next_look = now + 0.2
        waiting_bytes = 0
        for count, wait in enumerate(sorted(self.waits.copy().values(), key=lambda wait: -wait.since)):
            waiting_bytes += wait.received
            is_in_the_way = count >= MOST_WAITED_FOR or waiting_bytes > MOST_BYTES_WAITING
            if now - wait.since > (CROWDED_SECONDS if is_in_the_way else settings.FOLIO_CLIENT_SECONDS):
                _cut_off(wait.client.sock)

    def _answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body = tempfile.SpooledTemporaryFile(LARGEST_IN_MEMORY)  # noqa: SIM115
        try:
            return self._answer_with(body, environ, start_response)
        finally:
            with contextlib.suppress(OSError):  # On a full disk it cannot flush, and closes all the same.
                body.close()  # It would otherwise take up room until the garbage collector comes.

    def _answer_with(self, body: IO[bytes], environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        wait = self.waits[threading.get_ident()]
        try:
            is_whole = _take_body(environ, wait, body)
        except NoRoom as fault:
            logger.error("a request's body cannot be kept", extra={"fields": {"reason": str(fault)}})
            return refusal(start_response, "507 Insufficient Storage", f"{OF_TEMPORARY_FILES}; {MAKE_ROOM}", environ)
        del self.waits[threading.get_ident()]
        if not is_whole:
            logger.warning("a body broke off", extra={"fields": {"address": environ["REMOTE_ADDR"]}})
            return refusal(start_response, "400 Bad Request", "the body broke off")
        with _memory_given_back():
            answer = self.slots(environ, start_response)
        if not isinstance(answer, StreamWithSlot):
            self.waits[threading.get_ident()] = Wait(wait.client)
        return answer


def _take_body(environ: WSGIEnvironment, wait: Wait, body: IO[bytes]) -> bool:
    """Reads a body into the file, and returns whether it came whole.

    Of one that is too large no more is read than shows it, and the application refuses it.
    """
    declared = int(environ.get("CONTENT_LENGTH") or 0)
    limit = body_limit(environ["PATH_INFO"])
    is_chunked = environ.pop("HTTP_TRANSFER_ENCODING", None) is not None
    if declared > limit or not (declared or is_chunked):
        return True
    no_room = None
    while wait.received <= limit and (piece := environ["wsgi.input"].read(PIECE)):
        wait.note(len(piece))
        try:
            if not no_room:
                body.write(piece)
                body.flush()
        except OSError as fault:
            no_room = NoRoom(fault)  # The rest is still read, or the client might never get the answer.
    if no_room:
        raise no_room
    body.seek(0)
    environ.update({"wsgi.input": body, "CONTENT_LENGTH": str(wait.received)})
    return wait.received >= declared


def _linger(link: socket.socket) -> None:
    """Drains a connection, as closing with bytes unread would lose the answer. Gunicorn's main loop would wait."""
    with contextlib.suppress(OSError):
        link.shutdown(socket.SHUT_WR)
        link.settimeout(LINGER_SECONDS)
        until = time.monotonic() + LINGER_SECONDS
        while link.recv(PIECE) and time.monotonic() < until:
            pass
    _cut_off(link)


def _cut_off(link: socket.socket) -> None:
    """Ends a connection, which wakes the thread that reads it. It goes under TLS, whose state is that thread's."""
    with contextlib.suppress(OSError):
        socket.socket.shutdown(link, socket.SHUT_RDWR)


@contextlib.contextmanager
def _memory_given_back() -> Iterator[None]:
    """Returns freed memory to the system after a heavy request."""
    start = time.thread_time()
    yield
    if time.thread_time() - start > HEAVY_SECONDS:
        gc.collect()
        if _trim:
            _trim(0)
