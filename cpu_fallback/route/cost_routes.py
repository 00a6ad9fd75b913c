"""The cost of any sequence of orders, or -1 where it breaks a rule."""

from cpu_fallback.bundles import Costing, DayArrays, Places, Routes
from cpu_fallback.native import BIG, device
from cpu_fallback.route.legs import leg
from cpu_fallback.route.truck import FEASIBLE, appraise, begin, cost_of, extend, waiting_of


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
        if in_time and cost < BIG and max(head.pick_drive, head.drop_drive) <= day.daily_drive:
            job.cost[route] = cost
        return
    verdict = cost = 0
    for place in range(start + 1, start + size):
        order = routes.orders[place]
        last = day.orders[order]
        outer, inner = places.ends[previous], places.ends[order]
        pick_m, pick_s = leg(places, outer.last_pickup, inner.first_pickup)
        drop_m, drop_s = leg(places, inner.last_delivery, outer.first_delivery)
        roads &= day.roads[order]
        if pick_m < 0 or drop_m < 0 or last.goods != head.goods or roads == 0:
            return
        truck, in_time = extend(truck, last, pick_s, drop_s, pick_m + drop_m)
        verdict, cost = appraise(day, first, head, truck, last)
        if not in_time or not verdict:
            return
        previous = order
    if verdict == FEASIBLE and size <= day.max_orders:
        job.cost[route] = cost
