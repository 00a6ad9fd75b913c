"""A floor under the reduced cost of all that can follow an order, for each amount of room left.

Each launch allows one more order. The floor ignores time and repeats, and counts only the km, the
stopovers and the prices, each rounded down. Time only decides how many more orders there can be.
"""

from cpu_fallback.bound.tolls import toll
from cpu_fallback.bundles import LAYERS, UNITS, Completing, DayArrays, Graph
from cpu_fallback.native import device
from cpu_fallback.route.floors import haul_floor

NEVER = 1_000_000_000  # seconds


@device
def bound_completions(order: int, day: DayArrays, graph: Graph, job: Completing) -> None:
    row = order * (UNITS + 1)
    ending = haul_floor(day, day.orders[order])
    for room in range(UNITS + 1):
        job.after[row + room] = ending
    layer = order * LAYERS + job.depth
    if job.depth == 0:
        job.pick_by[layer], job.drop_from[layer] = NEVER, -NEVER
        return
    if job.depth < LAYERS:
        pick_by, drop_from = -NEVER, NEVER
        for edge in range(graph.start[order], graph.start[order + 1]):
            k, below = day.orders[graph.target[edge]], graph.target[edge] * LAYERS + job.depth - 1
            pick_by = max(pick_by, min(graph.pick_by[edge], job.pick_by[below] - k.pick_time - graph.pick_s[edge]))
            drop_from = min(
                drop_from, max(graph.drop_from[edge], job.drop_from[below] + k.drop_time + graph.drop_s[edge])
            )
        job.pick_by[layer], job.drop_from[layer] = pick_by, drop_from
    most = UNITS - day.orders[order].units
    for edge in range(graph.start[order], graph.start[order + 1]):
        k = day.orders[graph.target[edge]]
        added, inner = toll(day, graph, job.price, edge, k), graph.target[edge] * (UNITS + 1) - k.units
        for room in range(k.units, most + 1):
            job.after[row + room] = min(job.after[row + room], added + job.before[inner + room])
