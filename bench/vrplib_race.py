"""PyVRP on its own ground: VRPLIB instances, each with its best known solution beside it.

PyVRP gets the better of two runs, a core each, and its clock starts once it has read the instance. Ours is
the whole command on the same two cores, and the median of three seeds.
"""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import pyvrp
import vrplib
from pyvrp.stop import MaxRuntime

from bench.measure import Bench, above, table, versions
from bench.rivals.instances import as_case, rounding_of

_SECONDS = 30


def pyvrp_gap(path: Path, seed: int, seconds: float = _SECONDS) -> float:
    data = pyvrp.read(path, rounding_of(vrplib.read_instance(path, compute_edge_weights=False)))
    best = pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(
        pyvrp.read_solution(path.with_suffix(".sol"), data)
    )
    return above(pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False).cost(), best)


def _group(bench: Bench, title: str, paths: list[Path], share: float, behind: float) -> str:
    rows, gaps = [], []
    for path in paths:
        day, best = as_case(path, bench.out / "instances" / path.stem)
        with ProcessPoolExecutor(2) as cores:
            theirs = min(cores.map(pyvrp_gap, [path] * 2, (1, 2)))
        run = bench.medians(day, _SECONDS)
        gaps.append((above(run["total_cost"], best) if not run["unplanned"] else float("inf"), theirs))
        rows.append((path.stem, *(f"{gap:.2f}%" for gap in gaps[-1]), bench.judge(gaps[-1][0] <= theirs + behind)))
    ours, theirs = (fmean(each) for each in zip(*gaps, strict=True))
    rows.append(("**mean**", f"{ours:.2f}%", f"{theirs:.2f}%", bench.judge(ours <= share * theirs)))
    return table((f"{title}: above the best known after {_SECONDS} s", "gpu-aco", "PyVRP", "target"), rows)


def measure(bench: Bench) -> str:
    if not bench.instances:
        print("Not measured: give a folder of .vrp and .sol files with --instances.")
        return ""
    paths = sorted(bench.instances.glob("*.vrp"))
    plain = [
        path for path in paths if vrplib.read_instance(path, compute_edge_weights=False)["type"] in ("CVRP", "VRPTW")
    ]
    groups = (
        ("one vehicle type", plain, 0.75, 0.2),
        ("fleets and prizes", [p for p in paths if p not in plain], 1, 0.2),
    )
    return "\n\n".join(_group(bench, *group) for group in groups if group[1]) + f"\n\nWith {versions('pyvrp')}."
