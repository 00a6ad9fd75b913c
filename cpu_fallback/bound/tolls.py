"""A floor under what an edge adds to a route's reduced cost, line haul apart. Twin of `tolls.cuh`."""

from cpu_fallback.bundles import I64, DayArrays, Graph, Order
from cpu_fallback.native import device, quotient
from cpu_fallback.route.truck import PER_HOUR, PER_KM


@device
def toll(day: DayArrays, graph: Graph, price: I64, edge: int, k: Order) -> int:
    return (
        quotient((graph.metres[edge] + k.inner_m) * day.detour_rate, PER_KM)
        + quotient(k.service * day.stop_rate, PER_HOUR)
        - price[graph.target[edge]]
    )
