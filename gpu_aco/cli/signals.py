"""SIGINT, SIGTERM and SIGHUP as a request to stop."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

_PATIENCE = 3  # seconds; supervisors often send one signal to the process and another to its group


@contextmanager
def stopping(stop: Callable[[str], None]) -> Iterator[list[int]]:
    """Yields a list that gets the exit status. A signal repeated after a while ends the process at once."""
    status: list[int] = []
    first = 0.0

    def handle(number: int, _frame: FrameType | None) -> None:
        nonlocal first
        if not status:
            first = time.monotonic()
            status.append(128 + number)
            stop(signal.Signals(number).name)
        elif time.monotonic() > first + _PATIENCE and signal.Signals(number).name != "SIGHUP":
            os._exit(128 + number)

    heeded = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        heeded.append(signal.SIGHUP)
    before = {number: signal.signal(number, handle) for number in heeded}
    try:
        yield status
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def at_once(stop: Callable[[str], None]) -> Iterator[None]:
    """Within `stopping`, call `stop` from a thread as soon as a signal comes.

    Python runs a handler only in the main thread, which may be inside a kernel.
    """
    listening, telling = socket.socketpair()

    def listen() -> None:
        with listening:
            if number := listening.recv(1):
                stop(signal.Signals(number[0]).name)
                while listening.recv(64):  # so that later signals are not written to a closed socket
                    continue

    with telling:
        telling.setblocking(False)
        with suppress(RuntimeError):  # under a limit on threads, the handler still serves
            threading.Thread(target=listen, name="gpu-aco signals", daemon=True).start()
        before = signal.set_wakeup_fd(telling.fileno(), warn_on_full_buffer=False)
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
