"""One thread in each process, which breaks off waits that are overdue. A wait in time costs only an entry in a dict."""

import os
import threading
import time
from collections.abc import Callable

ROUND_SECONDS = 0.25

Alarm = Callable[[], None]

_deadlines: dict[Alarm, float] = {}
_started = threading.Lock()  # Taken once, by whoever starts the thread.


def arm(alarm: Alarm, seconds: float) -> None:
    """Has the alarm called after that time, in the watchdog's thread. So it must neither wait nor raise."""
    _deadlines[alarm] = time.monotonic() + seconds
    if _started.acquire(blocking=False):
        threading.Thread(target=_watch, name="database watchdog", daemon=True).start()


def disarm(alarm: Alarm) -> None:
    _deadlines.pop(alarm, None)


def _watch() -> None:
    while True:
        time.sleep(ROUND_SECONDS)
        now = time.monotonic()
        for alarm, deadline in _deadlines.copy().items():
            if deadline < now:
                disarm(alarm)
                alarm()


def _forget() -> None:
    """Starts afresh in a forked worker, which has neither the thread nor those that were waiting."""
    global _started
    _deadlines.clear()
    _started = threading.Lock()


os.register_at_fork(after_in_child=_forget)
