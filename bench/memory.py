"""Memory stays flat over a long solve and a long sweep."""

import subprocess
import time
from contextlib import suppress
from statistics import median

import psutil

from bench.measure import Bench, command, generated, table
from bench.sweeps import sweep_command

_FLAT = 1.1  # the last quarter over the second


def _quarters(*arguments: object) -> list[float]:
    """The median megabytes of a command with its children, in each quarter of its time."""
    samples = []
    with psutil.Popen(command(*arguments), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                samples.append(sum(p.memory_info().rss for p in (process, *process.children(True))) / 2**20)
            time.sleep(0.5)
    if process.returncode:
        raise RuntimeError(f"{arguments[0]} ended with status {process.returncode}")
    return [median(samples[len(samples) * n // 4 : len(samples) * (n + 1) // 4]) for n in range(4)]


def measure(bench: Bench) -> str:
    day, seconds = generated(5000, 2), min(1200, bench.longest)
    commands = {
        f"a {seconds / 60:g}-minute solve of {day.name}": [
            "solve",
            *day.flags,
            f"--time={seconds}",
            "--threads=1",
            "--out",
            bench.out / "long",
        ],
        "a sweep of 500 runs": [
            *sweep_command(bench.out / "long-sweep", generated(500), 500, 5),
            "--workers=1",
        ],
    }
    rows = []
    for name, arguments in commands.items():
        quarters = _quarters(*arguments)
        rows.append((name, *(f"{each:,.0f} MB" for each in quarters), bench.judge(quarters[3] <= _FLAT * quarters[1])))
    return table(("memory, all processes", "first quarter", "second", "third", "fourth", "flat"), rows)
