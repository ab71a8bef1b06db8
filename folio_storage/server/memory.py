"""Gives a worker's freed memory back to the system.

The C library keeps it otherwise, so a worker would grow with every large file that it has read.
"""

import contextlib
import ctypes
import gc
import time
from collections.abc import Iterator

HEAVY_SECONDS = 0.25  # Of this thread's own work. Less cannot have filled much memory.

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)  # Only glibc has it.


@contextlib.contextmanager
def given_back() -> Iterator[None]:
    start = time.thread_time()
    yield
    if time.thread_time() - start > HEAVY_SECONDS:
        gc.collect()
        if _trim:
            _trim(0)
