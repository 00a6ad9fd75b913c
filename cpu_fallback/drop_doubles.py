"""Keep the cheapest sequence of each set of orders; of equals, the oldest."""

from cpu_fallback.bundles import INDEX_BITS, Routes, Sorting
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT, route_of


@device
def drop_doubles(place: int, routes: Routes, job: Sorting) -> None:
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
