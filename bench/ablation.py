"""What each part of the guided colony earns."""

from statistics import median

from bench.measure import Bench, above, generated, solve_on, table
from gpu_aco.backends.cpu.backend import CpuBackend

_VARIANTS: dict[str, dict[str, object]] = {
    "all of it": {},
    "no pheromone": {"colony.alpha": 0},
    "no prices": {"guided.prices": False},
    "no focused ants": {"guided.focused_ants": False},
    "no rebuilding ants": {"guided.rebuilding_ants": False},
    "no bound": {"guided.bound": False},
    "`acs`": {"colony.algorithm": "acs"},
}


def measure(bench: Bench) -> str:
    days = {generated(1500, 5): 5, generated(500, kind="shipper"): 5, generated(1000, kind="groupage"): 5}
    columns = []
    for day, seconds in days.items():
        costs = [
            median(
                solve_on(CpuBackend(2, print), day, {"stop.time_s": seconds, **changes}, s)["total_cost"]
                for s in bench.seeds
            )
            for changes in _VARIANTS.values()
        ]
        columns.append([f"{costs[0]:,.0f}", *(f"{above(cost, costs[0]):+.2f}%" for cost in costs[1:])])
    header = ("cost", *(f"{day.name}, {limit} s" for day, limit in days.items()))
    return table(header, zip(_VARIANTS, *columns, strict=True))
