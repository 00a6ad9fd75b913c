"""The whole command, watched from outside: its progress, its own processor time, and its end after a signal."""

import json
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import psutil

from bench.measure import Bench, Case, command


class Point(NamedTuple):
    seconds: float  # since the command began
    busy: float  # processor seconds of the command's own process by then, without its workers'
    iteration: int
    cost: float


@dataclass
class Watched:
    points: list[Point] = field(default_factory=list)
    seconds: float = 0
    busy: float = 0
    megabytes: float = 0  # of its own process, at its peak
    signalled: float | None = None  # when it got SIGTERM


def watch(bench: Bench, day: Case, *flags: object, stop_when: Callable[[Watched], bool] = lambda _: False) -> Watched:
    (bench.out / "plan" / "plan.json").unlink(missing_ok=True)
    arguments = command("solve", *day.flags, "--backend=cpu", "--progress=json", "--out", bench.out / "plan", *flags)
    run, began = Watched(), time.monotonic()
    with psutil.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:

        def listen() -> None:
            for line in process.stderr:
                if not line.startswith("{") or (event := json.loads(line))["event"] != "progress":
                    print("   ", line, end="", flush=True)
                else:
                    run.points.append(
                        Point(time.monotonic() - began, run.busy, event["iteration"], event["total_cost"])
                    )

        (listener := threading.Thread(target=listen)).start()
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                run.seconds, run.busy = time.monotonic() - began, sum(process.cpu_times()[:2])
                run.megabytes = max(run.megabytes, process.memory_info().rss / 2**20)
            if run.signalled is None and stop_when(run):
                process.send_signal(signal.SIGTERM)
                run.signalled = run.seconds
            time.sleep(0.1)
        listener.join()
    if process.returncode != (0 if run.signalled is None else 143):
        raise RuntimeError(f"{day.name} ended with status {process.returncode}")
    print(f"  {day.name}", *flags, f"{run.seconds:.1f} s, signalled at {run.signalled}", flush=True)
    return run


def figures_of_last_plan(bench: Bench) -> dict[str, Any]:
    """They come before the routes, a line each, so that a huge file need not be read."""
    with (bench.out / "plan" / "plan.json").open() as file:
        return dict(json.loads("".join(next(file) for _ in range(14)).rstrip(",\n") + "}"))
