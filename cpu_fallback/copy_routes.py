"""Append the flagged routes to another list, packed tight."""

from cpu_fallback.bundles import Copying, Routes
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT, route_of


@device
def copy_routes(place: int, source: Routes, target: Routes, job: Copying) -> None:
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
