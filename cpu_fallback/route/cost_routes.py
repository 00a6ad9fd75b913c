"""The cost of any sequence of orders, and a route's timeline."""

from cpu_fallback.bundles import MAX_CALLS, Costing, DayArrays, Places, Routes, Stops, Tracing
from cpu_fallback.edition import CONTRACTS, LEGAL
from cpu_fallback.native import BIG, carve, device, stack
from cpu_fallback.route.deal import strike
from cpu_fallback.route.link import link_of
from cpu_fallback.route.rules import FEASIBLE, appraise, cost_of, is_short_enough, waiting_of
from cpu_fallback.route.truck import begin, extend
from cpu_fallback.timing.calls import Call
from cpu_fallback.timing.labels import Notes
from cpu_fallback.timing.schedule import Request, schedule


@device
def cost_routes(route: int, day: DayArrays, places: Places, stops: Stops, routes: Routes, job: Costing) -> None:
    """-1 where it breaks a rule other than `min_orders`."""
    start, size = routes.start[route], routes.size[route] + 0
    job.cost[route] = job.floor[route] = -1
    first = previous = routes.orders[start] + 0
    head = last = day.orders[first]
    truck, roads = begin(head), day.roads[first]
    wait, in_time = waiting_of(day, truck, head, 0)  # a lone order ships however long it waits
    sound, cost = in_time and is_short_enough(day, truck.sums), cost_of(day, first, head, truck, head, wait)
    for place in range(start + 1, start + size):
        order = routes.orders[place] + 0
        last = day.orders[order]
        link, allowed = link_of(day, places, previous, order)
        roads &= day.roads[order]
        if not allowed or roads == 0:
            return
        truck, in_time = extend(day, truck, link, last)
        verdict, cost = appraise(day, first, head, truck, last)
        if not in_time or not verdict:
            return
        previous, sound = order, verdict == FEASIBLE
    if not sound or size > day.max_orders:
        return
    floor = cost
    if CONTRACTS:
        orders = carve(routes.orders, start, size, routes.orders[start])
        deal = strike(day, places, stops, orders, size, first, previous, truck, job.banned, BIG)
        cost, floor = deal.cost, deal.floor
    job.cost[route] = cost if cost < BIG else -1
    job.floor[route] = floor if floor < BIG else -1


@device
def trace_route(item: int, stops: Stops, job: Tracing) -> None:
    """Schedule one route in one of its ways. Its stops are the rows of `stops`, in sequence."""
    if job.room:
        job.notes[0], job.notes[1] = 0, -1
    if LEGAL:
        calls = stack(MAX_CALLS, Call(0, 0, 0, 0))
        for place in range(job.count):
            seconds = job.calls[2 * place] if place else job.ways[3 * item]
            calls[place] = Call(stop=place, leg=seconds + 0, service=job.calls[2 * place + 1] + 0, by=0)
        request = Request(
            home_s=job.ways[3 * item + 1] + 0,
            max_length=job.ways[3 * item + 2] + 0,
            ceiling=BIG,
            notes=Notes(job.notes, job.room),
            daytimes=job.daytimes,
            days=job.days,
        )
        cost = schedule(stops, calls, job.count, request).cost
        job.cost[item] = cost if cost < BIG else -1
