"""The cost of any sequence of orders, or -1 where it breaks a rule."""

from cpu_fallback.bundles import Costing, DayArrays, Places, Routes
from cpu_fallback.native import BIG, device
from cpu_fallback.route.link import link_of
from cpu_fallback.route.rules import FEASIBLE, appraise, cost_of, is_short_enough, waiting_of
from cpu_fallback.route.truck import begin, extend


@device
def cost_routes(route: int, day: DayArrays, places: Places, routes: Routes, job: Costing) -> None:
    start, size = routes.start[route], routes.size[route]
    job.cost[route] = -1
    first = previous = routes.orders[start]
    head = last = day.orders[first]
    truck, roads = begin(head), day.roads[first]
    if size == 1:  # a lone order ships however long it waits
        wait, in_time = waiting_of(day, truck, head)
        cost = cost_of(day, first, head, truck, head, wait)
        if in_time and cost < BIG and is_short_enough(day, truck.sums):
            job.cost[route] = cost
        return
    verdict = cost = 0
    for place in range(start + 1, start + size):
        order = routes.orders[place]
        last = day.orders[order]
        link, allowed = link_of(day, places, previous, order)
        roads &= day.roads[order]
        if not allowed or roads == 0:
            return
        truck, in_time = extend(day, truck, link, last)
        verdict, cost = appraise(day, first, head, truck, last)
        if not in_time or not verdict:
            return
        previous = order
    if verdict == FEASIBLE and size <= day.max_orders:
        job.cost[route] = cost
