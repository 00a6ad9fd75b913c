"""The clock of all runs in this process. It stands still while kernels compile, which is not counted as run time."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compilers, self._stopped_at = 0, 0.0  # threads that compile now, and the reading when the first began
        self._behind = 0.0  # the monotonic clock, in seconds

    def now(self) -> float:
        with self._lock:
            return self._stopped_at if self._compilers else time.monotonic() - self._behind

    @contextmanager
    def compiling(self) -> Iterator[None]:
        with self._lock:
            if not self._compilers:
                self._stopped_at = time.monotonic() - self._behind
            self._compilers += 1
        try:
            yield
        finally:
            with self._lock:
                self._compilers -= 1
                self._behind = time.monotonic() - self._stopped_at


RUN_CLOCK = _Clock()
