"""Run one contender as a process of its own, on this process's clock, and check the plans that it hands in."""

import json
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import gpu_aco
from bench.measure import ROOT, Case

_START = 0.5  # seconds that our colony is told to leave for starting and reading, since its own clock begins later


class Entry(NamedTuple):
    cost: float
    seconds: float  # until the proof, else until the last plan was handed in
    proved: bool
    bound: float | None


def race(name: str, day: Case, seconds: float) -> Entry | None:
    """Every contender is killed at the end of its budget, and has the last plan that it handed in."""
    task = {
        "name": name,
        "folder": str(day.folder),
        "settings": day.settings,
        "seconds": seconds - _START if name == "guided" else seconds,
    }
    arguments = [
        sys.executable,
        "-m",
        "bench.rivals.contender",
        json.dumps(task),
    ]
    began = time.monotonic()
    with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE) as process:
        assert process.stdout
        referee = threading.Timer(seconds, process.kill)
        referee.start()
        lines = [(time.monotonic() - began, line) for line in process.stdout if line.endswith(b"\n")]
        referee.cancel()
    if process.returncode > 0:
        raise RuntimeError(f"{name} failed on {day.name}")
    events = [(moment, json.loads(line)) for moment, line in lines]
    if not events:
        return None
    (moment, said), problem = events[-1], day.read()
    verdict = gpu_aco.check(problem, {"routes": [{"orders": orders} for orders in said["routes"]]})
    if verdict.total_cost is None:
        raise RuntimeError(f"{name} broke a rule on {day.name}: {verdict.violations[0]['message']}")
    print(f"  {name} on {day.name}: {verdict.total_cost:,.2f} after {moment:.1f} of {seconds} s", flush=True)
    return Entry(verdict.total_cost, moment, said["proved"], said.get("bound"))
