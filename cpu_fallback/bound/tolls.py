"""A floor under what an edge adds to a route's reduced cost, line haul apart. Twin of `tolls.cuh`."""

from cpu_fallback.bundles import I64, DayArrays, Graph, Order
from cpu_fallback.native import device
from cpu_fallback.route.floors import link_floor, own_floor
from cpu_fallback.route.link import link_at


@device
def toll(day: DayArrays, graph: Graph, price: I64, edge: int, k: Order) -> int:
    return link_floor(day, link_at(graph, edge)) + own_floor(day, k) - price[graph.target[edge]]
