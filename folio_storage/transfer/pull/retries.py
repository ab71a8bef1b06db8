"""Calls to another server: each within a time limit, and tried again after a failure that may pass."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import TypeVar

import httpx
import tenacity

T = TypeVar("T")

SECONDS = 120
ATTEMPTS = 6
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)  # Okapi answers 500 while a module restarts.
LOST_CONNECTION = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError, httpx.ProxyError)


class Passing(Exception):
    """A failure that may be over soon."""

    def __init__(self, problem: str, pause: float = 0) -> None:
        super().__init__(problem)
        self.pause = pause


def check_status(answer: httpx.Response) -> None:
    if answer.status_code in PASSING_STATUSES:
        asked = answer.headers.get("Retry-After", "")
        raise Passing(told(answer), float(asked) if asked.isdecimal() else 0)


def told(answer: httpx.Response) -> str:
    return f"it answered {answer.status_code}: {' '.join(answer.text[:300].split())}".removesuffix(": ")


@dataclass(frozen=True)
class Retries:
    warn: Callable[[str], None]
    seconds: float = SECONDS

    def call(self, what: str, call: Callable[[], T]) -> T:
        """Returns what the call does, or raises its last `Passing`. One that ran out of time gets only one more try."""

        def pause(state: tenacity.RetryCallState) -> float:
            return min(max(FIRST_PAUSE * 2 ** (state.attempt_number - 1), _failure(state).pause), LONGEST_PAUSE)

        def is_out_of_time(state: tenacity.RetryCallState) -> bool:
            return (state.seconds_since_start or 0) - state.idle_for > 1.5 * self.seconds

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Passing),
            stop=lambda state: state.attempt_number >= ATTEMPTS or is_out_of_time(state),
            wait=pause,
            before_sleep=lambda state: self.warn(f"{what}: {_failure(state)}. Trying again in {pause(state):g} s."),
            reraise=True,
        )
        return retrying(self.once, call)

    def once(self, call: Callable[[], T]) -> T:
        """Tries once, in a thread that can be left behind, as httpx limits each read but not a trickling answer."""
        outcome: Future[T] = Future()

        def run() -> None:
            try:
                outcome.set_result(call())
            except Exception as fault:
                outcome.set_exception(fault)

        threading.Thread(target=run, daemon=True).start()
        try:
            if wait([outcome], self.seconds).done:
                return outcome.result()
        except httpx.TimeoutException:
            pass
        except LOST_CONNECTION as fault:
            raise Passing(f"the request failed: {fault}") from None
        raise Passing(f"it gave no whole answer within {self.seconds:g} seconds")


def _failure(state: tenacity.RetryCallState) -> Passing:
    fault = state.outcome and state.outcome.exception()
    assert isinstance(fault, Passing)
    return fault
