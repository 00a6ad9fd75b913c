"""Run one contender as a process of its own, on this process's clock, and check the plans that it hands in."""

import json
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import gpu_aco
from bench.measure import ROOT, Case

_GRACE = 15  # seconds for our colonies to check and hand in their last plan


class Entry(NamedTuple):
    course: list[tuple[float, float]]  # seconds and cost, at each improvement
    cost: float
    seconds: float  # until the proof, else until the last plan was handed in
    proved: bool
    bound: float | None


def race(name: str, day: Case, seconds: float, seed: int = 1, goal: float | None = None) -> Entry:
    task = {"name": name, "folder": str(day.folder), "settings": day.settings, "seconds": seconds}
    arguments = [
        sys.executable,
        "-m",
        "bench.rivals.contender",
        json.dumps(task | {"seed": seed, "goal": goal}),
    ]
    began = time.monotonic()
    with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE) as process:
        assert process.stdout
        referee = threading.Timer(seconds + _GRACE * (name in ("guided", "acs")), process.kill)
        referee.start()
        lines = [(time.monotonic() - began, line) for line in process.stdout if line.endswith(b"\n")]
        referee.cancel()
    if process.returncode > 0:
        raise RuntimeError(f"{name} failed on {day.name}")
    problem, course, entry = day.read(), list[tuple[float, float]](), None
    events = [(moment, json.loads(line)) for moment, line in lines]
    proved_at = next((moment for moment, said in events if said["proved"]), None)
    for moment, said in events:
        if "routes" in said:
            verdict = gpu_aco.check(problem, {"routes": [{"orders": orders} for orders in said["routes"]]})
            if verdict.total_cost is None:
                raise RuntimeError(f"{name} broke a rule on {day.name}: {verdict.violations[0]['message']}")
            said["cost"] = verdict.total_cost
            entry = Entry(course, verdict.total_cost, proved_at or moment, said["proved"], said.get("bound"))
        if not course or said["cost"] < course[-1][1]:
            course.append((moment, said["cost"]))
    if not entry:
        raise RuntimeError(f"{name} handed in no plan for {day.name}")
    print(f"  {name} on {day.name}: {entry.cost:,.2f} after {entry.seconds:.1f} s", flush=True)
    return entry
