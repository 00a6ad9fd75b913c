"""What each part of the guided colony earns."""

from statistics import median

from bench.measure import SEEDS, Bench, above, generated, solve_on, table
from gpu_aco.backends.cpu.backend import CpuBackend

_VARIANTS: dict[str, dict[str, object]] = {
    "all of it": {},
    "no pheromone": {"colony.alpha": 0},
    "no prices": {"guided.prices": False},
    "no focused ants": {"guided.focused_ants": False},
    "`acs`": {"colony.algorithm": "acs"},
}


def measure(bench: Bench) -> str:
    days, columns = {generated(1500, 5): 5, generated(5000, 2): 8}, []
    for day, seconds in days.items():
        bound = solve_on(CpuBackend(2, print), day, {"stop.iterations": 8, "guided.proof": False})["lower_bound"]
        costs = (
            median(
                solve_on(CpuBackend(2, print), day, {"stop.time_s": seconds, **changes}, s)["total_cost"] for s in SEEDS
            )
            for changes in _VARIANTS.values()
        )
        columns.append([f"{above(cost, bound):.2f}%" for cost in costs])
    header = (
        "cost above the bound, median of three seeds",
        *(f"{day.name}, {limit} s" for day, limit in days.items()),
    )
    return table(header, zip(_VARIANTS, *columns, strict=True))
