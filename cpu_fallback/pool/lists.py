"""Fill a list of routes, pack it, and rid it of doubles."""

from cpu_fallback.bundles import INDEX_BITS, Copying, Links, Listing, Routes, Sorting
from cpu_fallback.fixed_point import draw
from cpu_fallback.native import BIG, device
from cpu_fallback.pool.keys import KEPT, route_of


@device
def list_plan(first: int, plan: Links, out: Routes, job: Listing) -> None:
    """Write the route that an order leads, if it saves anything, into that order's slot."""
    slot, size = first * job.width, 0
    order = first if plan.saving[first] > 0 else -1
    while order >= 0:
        out.orders[slot + size] = order
        size += 1
        order = plan.next[order]
    out.start[first], out.size[first] = slot, size
    out.saving[first], out.flow[first] = plan.saving[first], 0


@device
def flag_routes(route: int, routes: Routes, job: Sorting) -> None:
    """Flag the slots that hold a route."""
    job.keep[route] = KEPT + routes.size[route] if routes.size[route] else 0


@device
def hash_routes(route: int, routes: Routes, job: Sorting) -> None:
    """A key that sorts routes by size and lowest order, and brings those of one set together."""
    start, size = routes.start[route], routes.size[route]
    mixed, lowest = 0, BIG
    for place in range(start, start + size):
        mixed += draw(0, routes.orders[place]) >> 9  # a sum, since a relaxed route may repeat an order
        lowest = min(lowest, routes.orders[place])
    job.sets[route] = mixed
    job.keys[route] = ((((min(size, 7) << 20) | lowest) << 16 | (mixed & 0xFFFF)) << INDEX_BITS) | route


@device
def drop_doubles(place: int, routes: Routes, job: Sorting) -> None:
    """Keep the cheapest sequence of each set of orders; of equals, the oldest."""
    route, group = route_of(job.keys[place]), job.keys[place] >> INDEX_BITS
    job.keep[place] = 0
    for way in (-1, 1):
        near = place + way
        while 0 <= near < job.count and job.keys[near] >> INDEX_BITS == group:
            other = route_of(job.keys[near])
            if job.sets[other] == job.sets[route] and (routes.saving[other] + (way < 0) > routes.saving[route]):
                return
            near += way
    job.keep[place] = KEPT + routes.size[route]


@device
def copy_routes(place: int, source: Routes, target: Routes, job: Copying) -> None:
    """Append the flagged routes to another list, packed tight."""
    before = job.ends[place - 1] if place else 0
    if job.ends[place] == before:
        return
    route = route_of(job.keys[place]) if job.sorted else place
    slot, start = job.routes + (before >> 32), job.stops + (before & (KEPT - 1))
    target.start[slot], target.size[slot] = start, source.size[route]
    target.saving[slot], target.flow[slot] = source.saving[route], source.flow[route]
    origin, end = source.start[route] + 0, start + source.size[route]
    while start < end:
        target.orders[start] = source.orders[origin]
        start += 1
        origin += 1
