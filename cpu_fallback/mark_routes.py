"""Mark the arcs of a route that the relaxation uses, for the global update."""

from cpu_fallback.bundles import Choices, Day, Graph, Routes, Trail
from cpu_fallback.fixed_point import ONE
from cpu_fallback.native import device


@device
def mark_routes(route: int, graph: Graph, trail: Trail, choices: Choices, pool: Routes, day: Day) -> None:
    if pool.flow[route] < ONE // 16:
        return
    start = pool.start[route]
    first = order = pool.orders[start]
    roads = day.roads[first]
    for place in range(start + 1, start + pool.size[route]):
        inner = pool.orders[place]
        roads &= day.roads[inner]
        for edge in range(graph.start[order], graph.start[order + 1]):
            if graph.target[edge] == inner:
                trail.marked[2 * trail.options + edge] = 1
                break
        order = inner
    for option in range(choices.start[first], choices.start[first + 1]):
        if (roads >> choices.road[option]) & 1:
            trail.marked[option] = trail.marked[trail.options + option] = 1
