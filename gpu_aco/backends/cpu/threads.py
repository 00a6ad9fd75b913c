"""Run lists of kernel launches on several threads, outside the interpreter."""

import ctypes
import queue
import sys
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from cpu_fallback.edition import CHECKS_BOUNDS
from cpu_fallback.signatures import KERNELS
from gpu_aco.backends.packing import pack

# The board that the threads share. The two counters have a cache line each.
STEPS, REPEATS, PAUSE, TICKET, DONE, HEADER = 0, 1, 2, 16, 32, 48
FIELDS = 4  # per launch: entry, arguments, items, items per chunk

_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 2, *[ctypes.c_int64] * 4)


def _address(array: np.ndarray) -> int:
    return int(array.__array_interface__["data"][0])


def _help(tasks: queue.SimpleQueue[Any]) -> None:
    while task := tasks.get():
        work, done = task
        try:
            done.set_result(work())
        except Exception as error:  # whoever waits for it is told
            done.set_exception(error)
    tasks.put(None)


class Threads:
    """`count` is less than was asked for where the system refuses a thread."""

    def __init__(self, addresses: dict[str, int], count: int) -> None:
        self.addresses, self.count, self._tasks = addresses, 1, queue.SimpleQueue[Any]()
        with suppress(RuntimeError):
            while self.count < count:
                threading.Thread(target=_help, args=[self._tasks], name="gpu-aco", daemon=True).start()
                self.count += 1
        self.close = weakref.finalize(self, self._tasks.put, None)
        self._team = _ENTRY(addresses["team"])
        self._scratch = np.zeros((count, 0), np.int32)
        self._scratch_arrays = np.zeros((count, 2), np.int64)  # each thread's address and length
        if sys.platform == "win32":
            pause = ctypes.windll.kernel32.SwitchToThread
        else:
            pause = ctypes.CDLL(None).sched_yield
        self._pause = ctypes.cast(pause, ctypes.c_void_p).value or 0

    def submit(self, work: Callable[[], None]) -> Future[None]:
        self._tasks.put((work, done := Future[None]()))
        return done

    def reserve(self, words: int) -> None:
        """Give each thread this many zeroed words. A kernel that uses them leaves them zero."""
        if self._scratch_arrays[0, 1] < words:
            self._scratch = np.zeros((self.count, words + 32), np.int32)
            self._scratch_arrays = np.array([(_address(row), words) for row in self._scratch], np.int64)

    def run(self, launches: Sequence[tuple[str, int, tuple[Any, ...]]], repeats: int) -> None:
        packed = [
            np.frombuffer(b"".join(pack(name, arguments, _address, CHECKS_BOUNDS)), np.int64).copy()
            for name, _, arguments in launches
        ]
        rows = [0] * HEADER
        rows[STEPS], rows[REPEATS], rows[PAUSE] = len(launches), repeats, self._pause
        chunks = 0
        for (name, count, _), arguments in zip(launches, packed, strict=True):
            grain = KERNELS[name].grain
            rows += [self.addresses[name], _address(arguments), count, grain]
            chunks = max(chunks, -(-count // grain))
        board = np.array(rows, np.int64)
        for thread in range(1, min(self.count, chunks)):
            self.submit(partial(self._work, board, thread))
        self._work(board, 0)

    def _work(self, board: np.ndarray, thread: int) -> None:
        slot = ctypes.byref(ctypes.c_int64())
        self._team(slot, slot, _address(board), 0, thread == 0, _address(self._scratch_arrays[thread]))
