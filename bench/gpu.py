"""On a real GPU: parity first, then each kernel by CUDA events, and whole runs beside the CPU."""

import subprocess
import sys

from bench.measure import ROOT, Bench, above, generated, solve_on, table
from bench.phases import profile
from gpu_aco.backends.base import Backend
from gpu_aco.backends.choose import count_gpus, open_backend


def compare(bench: Bench, orders: int = 15_000, seconds: float = 5) -> str:
    def opened(name: str) -> Backend:
        return open_backend(name, 2, 0, print)

    day, both = bench.case(f"es-{orders}", orders), ("cpu", "cuda")
    cycles = {"stop.iterations": 2, "guided.proof": False}
    cpu, gpu = (profile(opened(name), day, cycles) for name in both)
    if cpu.record["routes"] != gpu.record["routes"]:
        raise RuntimeError("the GPU's plan differs from the CPU's")
    rows: list[tuple[str, ...]] = [
        (f"`{name}`", f"{cpu.seconds[name]:.4f} s", f"{taken:.4f} s", f"{cpu.seconds[name] / taken:.1f}×")
        for name, taken in sorted(gpu.seconds.items(), key=lambda pair: -pair[1])
        if taken
    ]
    # Iterations limit these runs, since a short time can be over before the first ant has started.
    paper = {"colony.algorithm": "acs", "stop.iterations": max(1, round(4 * seconds))}
    acs = [solve_on(opened(name), generated(min(orders, 1500)), paper) for name in both]
    ants = [run["iterations"] * run["ants"] / run["seconds"] for run in acs]
    rows.append(("`acs`, ants a second", *(f"{each:,.0f}" for each in ants), f"{ants[1] / ants[0]:.1f}×"))
    runs = [solve_on(opened(name), day, {"stop.time_s": seconds, "guided.proof": False}) for name in both]
    gaps = [above(run["total_cost"], day.bound or cpu.record["lower_bound"]) for run in runs]
    verdict = f"target 0.25%: {bench.judge(gaps[1] <= 0.25)}"
    rows.append((f"above the bound after {seconds} s", *(f"{gap:.3f}%" for gap in gaps), verdict))
    # A profiled run waits for each kernel, so these two are made without.
    laps = [run["seconds"] - run["history"][0]["seconds"] for run in (solve_on(opened(n), day, cycles) for n in both)]
    verdict = f"{laps[0] / laps[1]:.1f}×, target 50×: {bench.judge(laps[0] >= 50 * laps[1])}"
    rows.append(("the same two cycles, not profiled", *(f"{each:.2f} s" for each in laps), verdict))
    return table((day.name, "two CPU threads", gpu.record["device"], ""), rows)


def measure(bench: Bench) -> str:
    if isinstance(count := count_gpus(), str) or not count:
        print(f"Not measured: {count or 'no GPU is visible.'}")
        return ""
    subprocess.run([sys.executable, "-m", "pytest", "-q", "-n0", "-m", "gpu"], cwd=ROOT, check=True)
    return compare(bench)
