"""Make some of a large plan's files on other cores, in copies of this process."""

import os
import pickle
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress

Files = dict[str, bytes]


def _fork(work: Callable[[], Files]) -> tuple[int, int]:
    """The copy's process id, and the pipe that it answers on."""
    reading, writing = os.pipe()
    try:
        with warnings.catch_warnings(action="ignore"):  # of threads: the copy takes no lock that one could hold
            child = os.fork()
        if not child:
            try:
                os.close(reading)
                with open(writing, "wb") as pipe:
                    pickle.dump(work(), pipe, pickle.HIGHEST_PROTOCOL)
            finally:
                os._exit(0)
    except OSError:
        os.close(reading)
        raise
    finally:
        os.close(writing)
    return child, reading


def side_by_side(*jobs: Callable[[], Files]) -> Files:
    """The first is done here, and so is any whose copy cannot start or fails."""
    *others, there = jobs
    if not others:
        return there()
    try:
        child, reading = _fork(there)
    except OSError:
        return side_by_side(*others) | there()
    try:
        with open(reading, "rb") as pipe:
            files = side_by_side(*others)
            with suppress(EOFError, pickle.UnpicklingError):
                return files | dict(pickle.load(pipe))
    finally:
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    return files | there()
