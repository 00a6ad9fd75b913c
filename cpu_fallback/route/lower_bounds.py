"""A lower bound on a route's cost that is a sum along its sequence, as in a plain VRP. Twin of `lower_bounds.cuh`.

It has a term for the first order, one for each order, one for each arc and one for the line haul. Each is in cents
and rounded down. Waiting, under-fill and a dearer vehicle only add to the sum.
"""

from cpu_fallback.intrinsics import device, quotient
from cpu_fallback.route.arc import arc_of_edge, visits_saved
from cpu_fallback.route.fast_evaluation import PER_HOUR, PER_KM, stopover_cost
from cpu_fallback.structs.day import DayArrays, Order
from cpu_fallback.structs.fields import Int64Array
from cpu_fallback.structs.graph import Graph
from cpu_fallback.structs.route import Arc
from cpu_fallback.structs.units import BIG
from cpu_fallback.variant import CONTRACTS


@device
def hire_bound(day: DayArrays, first: int, head: Order, vehicle: int) -> int:
    """The tariff, the fixed cost and the legs from and to the base; BIG if the vehicle cannot drive the route."""
    slot = first * day.slots + vehicle - day.fleet_start[head.family]
    if CONTRACTS:
        if day.tariff[slot] < 0 or head.needs & ~day.terms[vehicle].has:
            return BIG
        return day.tariff[slot] + day.fixed[vehicle] + quotient(day.km_rate[vehicle] * day.bases[slot].metres, PER_KM)
    return day.tariff[slot]


@device
def least_hire(day: DayArrays, first: int, head: Order) -> int:
    least = BIG
    for vehicle in range(day.fleet_start[head.family], day.fleet_start[head.family + 1]):
        least = min(least, hire_bound(day, first, head, vehicle))
    return least


@device
def paid_by_tariff(day: DayArrays, head: Order) -> int:
    """What the other terms count although the tariff covers it: the two end stops and the direct km. Rounded up."""
    end_stops = quotient(stopover_cost(day, head.end_service, 2, 0) + PER_HOUR - 1, PER_HOUR)
    return end_stops + quotient(head.direct_m * day.detour_rate + PER_KM - 1, PER_KM)


@device
def first_order_term(day: DayArrays, first: int, head: Order) -> int:
    """It is -BIG where the route is charged no detour, since the other terms then bound nothing."""
    return -BIG if head.direct_m < 0 else least_hire(day, first, head) - paid_by_tariff(day, head)


@device
def order_term(day: DayArrays, order: Order) -> int:
    """For its own legs and stops. The arcs count the two visits that it may share with its neighbours."""
    stopovers = quotient(stopover_cost(day, order.service, order.stops, order.visits - 2), PER_HOUR)
    return quotient(order.inner_m * day.least_km_rate, PER_KM) + stopovers


@device
def arc_term(day: DayArrays, arc: Arc) -> int:
    visits = quotient(stopover_cost(day, 0, 0, 2 - visits_saved(arc)), PER_HOUR)
    return quotient(arc.metres * day.least_km_rate, PER_KM) + visits


@device
def haul_term(day: DayArrays, last: Order) -> int:
    return quotient(last.haul_m * day.least_km_rate, PER_KM)


@device
def reduced_edge_cost(day: DayArrays, graph: Graph, price: Int64Array, edge: int, inner: Order) -> int:
    """A lower bound on what an edge and its inner order add to a route's reduced cost, apart from the line haul."""
    return arc_term(day, arc_of_edge(graph, edge)) + order_term(day, inner) - price[graph.target[edge]]
