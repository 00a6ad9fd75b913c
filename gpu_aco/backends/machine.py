"""The cores and memory that this process may really use, containers included."""

import math
import os
import platform
import re
import sys
from contextlib import suppress
from pathlib import Path


def _limit(name: str) -> list[str]:
    with suppress(OSError):
        return Path("/sys/fs/cgroup", name).read_text().split()
    return ["max"]


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = _limit("cpu.max")
    return cores if quota[0] == "max" else max(1, min(cores, math.ceil(int(quota[0]) / int(quota[1]))))


def free_memory() -> int:
    import psutil

    limit = _limit("memory.max")[0]
    return int(min(psutil.virtual_memory().available, math.inf if limit == "max" else int(limit)))


def processor_name() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.machine()


def child_environment() -> dict[str, str]:
    """For a Python process that must find the same packages as this one."""
    path = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"}
